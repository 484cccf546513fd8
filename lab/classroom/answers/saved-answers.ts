// The answers that a student has saved, as functions: for later lessons, and for `--using`.
import type { Functions } from "../probe/exercise";
import { NotWrittenError } from "../probe/todo";
import { UserError } from "../../shared/errors";
import { host } from "../../shared/host";
import type { Slots } from "../../translation/model/slots";
import type { Catalog, ExerciseEntry } from "../course/catalog";
import { currentNotebook } from "../cells/current";
import { findAnswers, type Found, type FoundAnswer, type NamedNotebook } from "./find";
import { lessonFolder, notebookFiles, readShelf, suppliedNotebooks } from "./folder";
import { lateBound, linkAnswer } from "./link";
import { withOptionalSettings } from "./optional-settings";
import { recognizeLesson } from "../notebook/recognize";
import { digestOf } from "../notebook/write";

/** Whether every course needs the slot. One that only an elective fills is looked for, and may be missing. */
const SLOTS: Record<keyof Slots, boolean> = {
  transformer: true,
  smoothedLoss: true,
  startCache: true,
  decodeStep: true,
  sampleSearch: true,
  greedySearch: true,
  beamSearch: true,
  searchBeams: true,
  languageStep: false,
};

export const ALL_SLOT_NAMES = Object.keys(SLOTS);
export const SLOT_NAMES = ALL_SLOT_NAMES.filter((name) => SLOTS[name as keyof Slots]);

/** Slots that look their function up at each call. */
export function slotsOf(functions: Functions): Slots {
  return Object.fromEntries(
    ALL_SLOT_NAMES.map((name) => [name, lateBound(functions, name)]),
  ) as unknown as Slots;
}

/** The lessons that hold these functions, and those that they rest on. */
export function lessonsBehind(catalog: Catalog, functionNames: string[]): string[] {
  const entries = functionNames.flatMap((name) => catalog.defining(name) ?? []);
  const all = entries.flatMap((entry) => [entry, ...entry.needs.map(catalog.exercise)]);
  return [...new Set(all.map(({ lesson }) => lesson))];
}

export interface SavedAnswers {
  /** Every function of the lessons read so far. Calling an unfinished one names its exercise. */
  functions: Functions;
  /** By exercise, what those functions were made from. */
  answers: Map<string, FoundAnswer>;
  /** The names of the functions that are missing or still stubs. */
  unfinished: Set<string>;
  /** By lesson, the name of the notebook that was read. */
  files: Map<string, string>;
  /** Reads these lessons from the folder again, if they have changed. Gives the warnings about their files. */
  refresh(lessonIds: string[]): Promise<string[]>;
}

/** Passes a call on, and if it ends in a stub, says where that stub is. */
function pointingToStubs(
  name: string,
  target: Functions[string] | undefined,
  files: Map<string, string>,
  catalog: Catalog,
): Functions[string] {
  return (...args) => {
    try {
      if (!target) throw new NotWrittenError(name);
      return target(...args);
    } catch (error) {
      const stub = (error as NotWrittenError | null)?.functionName;
      const owner = stub && catalog.defining(stub);
      if (!owner) throw error;
      const then = currentNotebook() ? "run this notebook again from its first cell" : "try again";
      const cure = `Finish the exercise "${owner.id}" in ${files.get(owner.lesson) ?? `${owner.lesson}.ipynb`}, save it, and ${then}.`;
      throw new NotWrittenError(stub, `${stub} is not written yet. ${cure}`);
    }
  };
}

/** The answers in a folder's notebooks. Where a release supplies a lesson, its answers take their place. */
export function savedAnswers(catalog: Catalog, folder: string): SavedAnswers {
  const functions: Functions = {};
  const linked = new Map<string, FoundAnswer>();
  const unfinished = new Set<string>();
  const digests = new Map<string, string>();
  const files = new Map<string, string>();

  async function link(entries: ExerciseEntry[], { answers }: Found): Promise<string[]> {
    for (const entry of entries) {
      const answer = answers.get(entry.id);
      if (answer) linked.set(entry.id, answer);
      else linked.delete(entry.id);
      const options = { folder, file: files.get(entry.lesson), onTurn: currentNotebook()?.stopIfInterrupted };
      const own = answer ? await linkAnswer(answer, functions, options) : {};
      for (const name of entry.functions) {
        functions[name] = withOptionalSettings(name, pointingToStubs(name, own[name], files, catalog));
        if (answer && (answer.problem || !answer.stubs.includes(name))) unfinished.delete(name);
        else unfinished.add(name);
      }
    }
    return [...answers.values()].flatMap(({ uses }) => uses);
  }

  async function refresh(lessonIds: string[]): Promise<string[]> {
    const shelf = readShelf(notebookFiles(folder));
    const supplied = suppliedNotebooks(catalog);
    const wanted = new Set(lessonIds);
    const warnings = shelf.unreadable;
    for (const id of [...wanted].sort()) await refreshLesson(id);
    return warnings;

    async function refreshLesson(id: string): Promise<void> {
      const isLesson = ({ notebook }: NamedNotebook): boolean =>
        recognizeLesson(notebook, catalog)?.id === id;
      const copies = supplied.some(isLesson) ? supplied.filter(isLesson) : shelf.notebooks.filter(isLesson);
      const digest = copies.map(({ notebook }) => digestOf(notebook.cells)).join();
      if (digests.get(id) === digest) return;
      const found = findAnswers(copies, catalog);
      files.set(id, found.lessons.get(id)?.name ?? `${id}.ipynb`);
      if (copies.length > 1) warnings.push(found.notes[0]);
      const used = await link(catalog.lesson(id)?.exercises ?? [], found);
      digests.set(id, digest);
      // An answer may call an earlier exercise that the reference has no need of.
      for (const other of lessonsBehind(catalog, used).filter((lesson) => !wanted.has(lesson))) {
        wanted.add(other);
        await refreshLesson(other);
      }
    }
  }

  return { functions, answers: linked, unfinished, files, refresh };
}

/** The answers in the notebooks of `folder` that the slots rest on. */
export async function readAnswers(catalog: Catalog, folder: string): Promise<SavedAnswers> {
  const place = lessonFolder(catalog, folder);
  if (notebookFiles(place).length === 0) {
    const why = host.kindOf(folder) ? "is not a folder of notebooks" : "does not exist";
    throw new UserError(`${folder} ${why}. Name the folder that holds your lessons, such as notebooks.`);
  }
  const saved = savedAnswers(catalog, place);
  for (const problem of await saved.refresh(lessonsBehind(catalog, ALL_SLOT_NAMES))) console.error(problem);
  return saved;
}

/** The slots that the notebooks in `folder` fill. Calling one that is not written yet names its exercise. */
export async function loadAnswers(catalog: Catalog, folder: string): Promise<Slots> {
  return slotsOf((await readAnswers(catalog, folder)).functions);
}
