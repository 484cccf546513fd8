// The notebooks of a student's folder, and those that a release supplies.
import fs from "node:fs";
import path from "node:path";
import { lessons } from "../course/catalog";
import { messageOf, UserError } from "../io/errors";
import { packagePath } from "../io/paths";
import type { NamedNotebook } from "./find";
import { readNotebook } from "./read";

export interface Shelf {
  notebooks: NamedNotebook[];
  /** Why each of the other notebook files can't be read. */
  unreadable: string[];
}

/** The notebook files directly in a folder. Hidden ones are editors' and operating systems' leavings. */
export function notebookFiles(folder: string): string[] {
  if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  const names = fs.readdirSync(folder).filter((name) => /^[^.].*\.ipynb$/i.test(name));
  return names.sort().map((name) => path.join(folder, name));
}

/** Where the lessons are, seen from `folder`: there or in its `notebooks/`, whichever has them under their own names. */
export function lessonFolder(folder: string, ...alsoTry: string[]): string {
  const places = [folder, path.join(folder, "notebooks"), ...alsoTry];
  const holdsLesson = (place: string): boolean =>
    lessons().some(({ id }) => fs.existsSync(path.join(place, `${id}.ipynb`)));
  return places.find(holdsLesson) ?? places.find((place) => notebookFiles(place).length > 0) ?? folder;
}

export function readShelf(files: string[]): Shelf {
  const shelf: Shelf = { notebooks: [], unreadable: [] };
  for (const file of files) {
    try {
      shelf.notebooks.push({ name: path.basename(file), notebook: readNotebook(file) });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      shelf.unreadable.push(messageOf(error));
    }
  }
  return shelf;
}

/** The answered lessons that an instructor's release left out or unlocked. */
export function suppliedNotebooks(): NamedNotebook[] {
  return readShelf(notebookFiles(packagePath("supplied"))).notebooks;
}
