// Merges lessons into the notebooks of a student's copy. A notebook is copied to backups/ before it is changed.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { messageOf, UserError } from "../../shared/errors";
import { host } from "../../shared/host";
import { packagePath } from "../../shared/node/paths";
import { writeAtomic } from "../../shared/node/write";
import type { Catalog } from "../course/catalog";
import { readHistory } from "../course/history";
import { backupFolder, originalOf } from "../update/earlier-forms";
import { filesOfLesson, lessonFolder, readShelf } from "../answers/folder";
import { describeChanges, isCorrection, mergeLesson } from "../update/merge-lesson";
import { functionsAskedBy } from "../update/unmerge";
import { type Notebook, parseNotebook, readNotebook } from "../notebook/read";
import { recognizeLesson } from "../notebook/recognize";
import { isSelfMarking } from "../notebook/self-marking";
import { formatNotebook, isUntouched } from "../notebook/write";

/** The copy of the course that `place` lies in, or else the one that is running. */
export function copyAround(place: string): string {
  for (let folder = path.resolve(place); folder !== path.dirname(folder); folder = path.dirname(folder))
    if (fs.existsSync(path.join(folder, "lab/bin/mtlab.js"))) return folder;
  return packagePath();
}

/** A lesson as it was handed out. A clone of the kit has it in git. */
export function readOriginal(copy: string, lesson: string): Notebook | undefined {
  const file = path.join(copy, originalOf(lesson));
  if (fs.existsSync(file)) return readShelf([file]).notebooks.at(0)?.notebook;
  if (!fs.existsSync(path.join(copy, "solutions"))) return undefined;
  const { status, stdout } = spawnSync("git", ["show", `HEAD:./notebooks/${lesson}.ipynb`], {
    cwd: copy,
    maxBuffer: 2 ** 27,
  });
  const committed = status === 0 ? parseNotebook(stdout, lesson) : undefined;
  return committed && isUntouched(committed) ? committed : undefined;
}

/** Gives a function that replaces a notebook and keeps the old one, and one that says where those went. */
export function startBackups(copy: string): {
  /** Only makes the copy, and gives its path. */
  keep(file: string): string;
  replace(file: string, notebook: Notebook): void;
  said(): string[];
} {
  let folder: string | undefined;
  function keep(file: string): string {
    folder ??= path.join(copy, backupFolder());
    const kept = path.join(folder, path.basename(file));
    writeAtomic(kept, fs.readFileSync(file));
    return kept;
  }
  return {
    keep,
    replace(file, notebook) {
      keep(file);
      writeAtomic(file, formatNotebook(notebook));
    },
    said: () =>
      folder
        ? [
            `Your notebooks as they were are in ${path.relative(".", folder)}.`,
            "If one is open in Jupyter, choose File → Reload Notebook from Disk before you go on.",
          ]
        : [],
  };
}

const stubsIn = ({ cells }: Notebook): number => cells.flatMap(functionsAskedBy).length;

/** The copy that Jupyter made at the last Ctrl+S, if it can be read and differs from the lesson as it came. */
function jupyterCopy(file: string): { file: string; notebook: Notebook; when: string } | undefined {
  const { dir, name } = path.parse(file);
  const saved = path.join(dir, ".ipynb_checkpoints", `${name}-checkpoint.ipynb`);
  const notebook = fs.existsSync(saved) ? readShelf([saved]).notebooks.at(0)?.notebook : undefined;
  if (!notebook || isEmpty(notebook) || isUntouched(notebook)) return undefined;
  return { file: saved, notebook, when: fs.statSync(saved).mtime.toLocaleString("en-GB") };
}

const isEmpty = ({ cells }: Notebook): boolean => cells.every(({ source }) => source.trim() === "");

/** How a notebook's file was lost as a whole, if it was. */
function lossOf(file: string): "missing" | "unreadable" | "empty" | undefined {
  if (!fs.existsSync(file)) return "missing";
  if (fs.statSync(file).size === 0) return "empty";
  const [found] = readShelf([file]).notebooks;
  return !found ? "unreadable" : isEmpty(found.notebook) ? "empty" : undefined;
}

/** Puts back what was lost from these notebooks, or from every lesson of the copy. Gives what was done, and what could not be. */
export function restore(named: string[], catalog: Catalog): { said: string[]; failures: string[] } {
  const copy = copyAround(named[0] ?? ".");
  const folder = lessonFolder(catalog, path.join(copy, "notebooks"));
  const backups = startBackups(copy);
  const said: string[] = [];
  const failures: string[] = [];
  const lessonIn = (file: string): string => {
    const lesson =
      catalog.lessons.find(({ id }) => `${id}.ipynb` === path.basename(file)) ??
      recognizeLesson(readNotebook(file), catalog);
    if (lesson) return lesson.id;
    throw new UserError(`${file} holds none of the course's lessons.`);
  };
  const wanted = named.length > 0 ? named.map(lessonIn) : catalog.lessons.map(({ id }) => id);
  const originals = wanted.map((lesson) => readOriginal(copy, lesson));
  if (named.length > 0 ? originals.includes(undefined) : !originals.some(Boolean))
    throw new UserError(
      `${copy} does not keep the lessons as they were handed out. Give mtlab update your instructor's release.`,
    );
  for (const [i, original] of originals.entries()) {
    if (!original) continue;
    const [found = path.join(folder, `${wanted[i]}.ipynb`)] =
      named.length > 0 ? [named[i]] : filesOfLesson(catalog, folder, wanted[i]);
    const name = path.basename(found);
    const [loss, saved] = [lossOf(found), jupyterCopy(found)];
    if (loss && (saved || loss !== "unreadable")) {
      const notebook = saved
        ? mergeLesson(saved.notebook, original, original, readHistory(catalog, wanted[i])).notebook
        : original;
      if (loss === "missing") writeAtomic(found, formatNotebook(notebook));
      else backups.replace(found, notebook);
      said.push(
        saved
          ? `${name} was ${loss}, and is back as Jupyter saved it on ${saved.when}. To begin that lesson again, delete it and ${path.relative(".", saved.file)}, and run this again.`
          : `${name} was ${loss}, and is back without answers.`,
      );
      continue;
    }
    try {
      const { notebook, changes } = mergeLesson(
        readNotebook(found),
        original,
        original,
        readHistory(catalog, wanted[i]),
      );
      if (changes.length === 0) continue;
      backups.replace(found, notebook);
      said.push(
        `${name}: ${changes.some(isCorrection) ? "cells" : "put back the cells"} that were`,
        ...describeChanges(changes).map((line) => `  ${line}`),
      );
      // The next Ctrl+S would replace it.
      if (saved && stubsIn(saved.notebook) < stubsIn(notebook))
        said.push(
          `  Jupyter's copy of ${saved.when} has more answers. To take one from it, open ${path.relative(".", backups.keep(saved.file))}.`,
        );
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      failures.push(`${messageOf(error)} To begin that lesson again, move the file away and run this again.`);
    }
  }
  if (said.length + failures.length === 0) said.push("Nothing is missing from your notebooks.");
  return { said: [...said, ...backups.said()], failures };
}

/** What `restore` would mend in these lessons' notebooks, which lie in or beside `place`. */
export function damageNotes(
  place: string,
  checked: { lesson: string; file?: string }[],
  catalog: Catalog,
): string[] {
  const folder = host.kindOf(place) === "folder" ? lessonFolder(catalog, place) : path.dirname(place);
  return checked.flatMap(({ lesson, file = "" }) => {
    const original = file ? readOriginal(copyAround(folder), lesson) : undefined;
    const [own] = original ? readShelf([path.join(folder, file)]).notebooks : [];
    if (!own || !original) return [];
    // A notebook is whole without the cells of self-study.
    const needed = { ...original, cells: original.cells.filter((cell) => !isSelfMarking(cell)) };
    const { changes } = mergeLesson(own.notebook, needed, needed, readHistory(catalog, lesson));
    const damage = describeChanges(changes.filter((change) => !isCorrection(change))).join("; ");
    const outdated = changes.flatMap((change) => (isCorrection(change) ? change.cell : [])).join(", ");
    return [
      damage &&
        `${file} has damaged cells (${damage}). "npx mtlab restore" puts them back, and keeps your answers.`,
      outdated &&
        `${file} lacks corrections of the lesson's own lines (${outdated}). "npx mtlab restore" makes them, and keeps your answers.`,
    ].filter(Boolean);
  });
}
