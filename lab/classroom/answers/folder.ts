// The notebooks of a student's folder, and those that a release supplies.
import { messageOf, UserError } from "../../shared/errors";
import { host } from "../../shared/host";
import type { Catalog } from "../course/catalog";
import type { NamedNotebook } from "./find";
import { readNotebook } from "../notebook/read";
import { recognizeLesson } from "../notebook/recognize";

export interface Shelf {
  notebooks: NamedNotebook[];
  /** Why each of the other notebook files can't be read. */
  unreadable: string[];
}

/** The notebook files directly in a folder. Hidden ones are editors' and operating systems' leavings. */
export function notebookFiles(folder: string): string[] {
  const names = host.list(folder).filter((name) => /^[^.].*\.ipynb$/i.test(name));
  return names.map((name) => host.path.join(folder, name));
}

/** Where the lessons are, seen from `folder`: there or in its `notebooks/`, whichever has them under their own names. */
export function lessonFolder(catalog: Catalog, folder: string, ...alsoTry: string[]): string {
  const places = [folder, host.path.join(folder, "notebooks"), ...alsoTry];
  const holdsLesson = (place: string): boolean =>
    catalog.lessons.some(({ id }) => host.kindOf(host.path.join(place, `${id}.ipynb`)));
  return places.find(holdsLesson) ?? places.find((place) => notebookFiles(place).length > 0) ?? folder;
}

export function readShelf(files: string[]): Shelf {
  const shelf: Shelf = { notebooks: [], unreadable: [] };
  for (const file of files) {
    try {
      shelf.notebooks.push({ name: host.path.basename(file), notebook: readNotebook(file) });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      shelf.unreadable.push(messageOf(error));
    }
  }
  return shelf;
}

/** The files that hold a lesson: the one of its own name, or else those that were renamed. */
export function filesOfLesson(catalog: Catalog, folder: string, lesson: string, shelf?: Shelf): string[] {
  const usual = host.path.join(folder, `${lesson}.ipynb`);
  if (host.kindOf(usual)) return [usual];
  return (shelf ?? readShelf(notebookFiles(folder))).notebooks
    .filter(
      ({ notebook }) =>
        (notebook.metadata.mtlab?.lesson ?? recognizeLesson(notebook, catalog)?.id) === lesson,
    )
    .map(({ name }) => host.path.join(folder, name));
}

/** The answered lessons that an instructor's release left out or unlocked. */
export function suppliedNotebooks({ folder }: Catalog): NamedNotebook[] {
  return readShelf(notebookFiles(host.path.join(folder, "supplied"))).notebooks;
}
