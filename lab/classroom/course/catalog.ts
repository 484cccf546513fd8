// What a course holds. `mtlab build` derives data/course/NN-name.json from each lesson's sources.
import { UserError } from "../../shared/errors";
import { refuseNewer } from "../../shared/formats";
import { host } from "../../shared/host";
import { parseJson } from "../../shared/json";
import { readText } from "../../shared/text";

export const CATALOG_VERSION = 1;

export interface ExerciseEntry {
  catalog: Catalog;
  /** Also the `grade_id` of its answer cell, or of a target's check cell. */
  id: string;
  /** A target has no answer cell: it measures the exercises that it needs, together, on the shipped model. */
  kind: "exercise" | "target";
  lesson: string;
  /** Its folder under solutions/src. */
  topic: string;
  title: string;
  points: number;
  /** The functions that the answer defines. */
  functions: string[];
  /** Those of them that the student gets already written, if there are any. */
  given?: string[];
  /** Its cell as it is handed out. */
  stub?: string;
  /** The exercises that the reference answer rests on, directly or not, each after those that it needs. */
  needs: string[];
  /** Exports of `mtlab` that the answer may not use. */
  forbidden: string[];
}

export interface QuestionEntry {
  /** The `grade_id` of its answer cell. */
  id: string;
  lesson: string;
  points: number;
  /** Markdown. */
  prompt: string;
}

export interface LessonEntry {
  version: number;
  /** The notebook's name without its extension: `04-attention`. */
  id: string;
  number: number;
  title: string;
  /** The question that it opens with, in Markdown. */
  summary: string;
  minutes?: number;
  /** Whether this is the lesson in which students train the model that they hand in. */
  isProject?: boolean;
  /** Whether a course has it only if it lists it by number. */
  isElective?: boolean;
  /** For an elective, the last lesson that it builds on. */
  after?: number;
  /** Whether an instructor's course has added it to the kit's. */
  isOwn?: boolean;
  exercises: ExerciseEntry[];
  questions: QuestionEntry[];
  /** The ids of the cells as handed out, by which a student's own cells are told apart. */
  cells: string[];
  /** Of those cells, before any is worded for the course file. */
  digest?: string;
  /** By id, the cells whose text depends on the course file, before it is filled in. */
  templates?: Record<string, string>;
  /** The types of its answers, without their code: what they import from "mtlab", and their declarations. */
  signatures: { imports: string[]; text: string };
}

/** A lesson as its file has it. */
export type StoredLesson = Omit<LessonEntry, "exercises"> & { exercises: Omit<ExerciseEntry, "catalog">[] };

export interface Catalog {
  /** The course's folder: the kit, a student's copy, or one that `mtlab new` began. */
  folder: string;
  lessons: LessonEntry[];
  /** Every exercise and target, in the order of the course. */
  exercises: ExerciseEntry[];
  lesson(id: string): LessonEntry | undefined;
  /** Throws if there is none. */
  exercise(id: string): ExerciseEntry;
  defining(functionName: string): ExerciseEntry | undefined;
  question(id: string): QuestionEntry | undefined;
  /** A JSON file that the build wrote, by its path in the folder. Undefined if there is none. */
  file<T>(name: string, version: number): T | undefined;
}

/** What `mtlab build` keeps about an instructor's course. A folder that has it is such a course. */
export const BUILD_FILE = "solutions/build.json";
export const BUILD_VERSION = 1;

/** `read` gives the text of a file by its path in the folder. */
export function makeCatalog(
  folder: string,
  ids: string[],
  read: (name: string) => string | undefined,
): Catalog {
  const parsed = new Map<string, unknown>();
  function file<T>(name: string, version: number): T | undefined {
    const text = parsed.has(name) ? undefined : read(name);
    if (text !== undefined)
      parsed.set(
        name,
        parseJson(text, host.path.join(folder, name), "Take it from git or from the release again"),
      );
    refuseNewer(name, (parsed.get(name) as { version?: number })?.version, version);
    return parsed.get(name) as T | undefined;
  }
  function exercise(id: string): ExerciseEntry {
    const entry = catalog.exercises.find((it) => it.id === id);
    if (entry) return entry;
    const meant = catalog.defining(id);
    if (meant)
      throw new UserError(`${id} is a function. The exercise that defines it is called "${meant.id}".`);
    const known = catalog.exercises.map((it) => it.id);
    throw new UserError(`There is no exercise called "${id}". The course has: ${known.join(", ")}.`);
  }
  const catalog: Catalog = {
    folder,
    lessons: [],
    exercises: [],
    lesson: (id) => catalog.lessons.find((it) => it.id === id),
    exercise,
    defining: (name) => catalog.exercises.find(({ functions }) => functions.includes(name)),
    question: (id) => catalog.lessons.flatMap(({ questions }) => questions).find((it) => it.id === id),
    file,
  };
  for (const id of ids) {
    const lesson = file(`data/course/${id}.json`, CATALOG_VERSION) as StoredLesson;
    const exercises = lesson.exercises.map((entry) => ({ ...entry, catalog }));
    catalog.lessons.push({ ...lesson, exercises });
    catalog.exercises.push(...exercises);
  }
  return catalog;
}

/** The course in `folder`, as its files are now. */
export function readCatalog(folder: string): Catalog {
  const names = host.list(host.path.join(folder, "data", "course"));
  const ids = names.flatMap((name) => /^(\d\d-[\w-]+)\.json$/.exec(name)?.[1] ?? []);
  if (ids.length === 0)
    throw new UserError(`The course in ${folder} is not built yet. Run mtlab build there.`);
  return makeCatalog(folder, ids, (name) => {
    const file = host.path.join(folder, name);
    return host.kindOf(file) ? readText(file) : undefined;
  });
}

const opened = new Map<string, Catalog>();

/** The same, but read only once in a process. */
export function openCatalog(folder: string): Catalog {
  if (!opened.has(folder)) opened.set(folder, readCatalog(folder));
  return opened.get(folder) as Catalog;
}

/**
 * The folder of the instructor's course that one of `places` lies in, or else that of the running kit or copy.
 * A course's probes run outside the sandbox, so never look for one where a student's files are.
 */
export function courseAround(...places: string[]): string {
  for (const place of places) {
    for (
      let folder = host.path.resolve(place);
      folder !== host.path.dirname(folder);
      folder = host.path.dirname(folder)
    ) {
      if (host.kindOf(host.path.join(folder, BUILD_FILE))) return folder;
      if (folder === host.packagePath()) break;
    }
  }
  return host.packagePath();
}

export const catalogAround = (place: string): Catalog => openCatalog(courseAround(place));
