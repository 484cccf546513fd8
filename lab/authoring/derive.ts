// Everything that follows from the sources' text alone, with no answer run. It is cheap, so every build derives it all.
import { makeCatalog, type Catalog, type StoredLesson } from "../classroom/course/catalog";
import { type Course, COURSE_FILE, loadCourseFile } from "../classroom/course/course-file";
import { type History, HISTORY_VERSION, historyName } from "../classroom/course/history";
import { type GraderFile, MODULES_VERSION, probesName } from "../classroom/course/modules";
import type { Sources } from "../classroom/course/sources";
import { dependsOnCourse } from "../classroom/course/wording";
import { type Notebook, readNotebook } from "../classroom/notebook/read";
import { digestOf, makeNotebook, wordedFor } from "../classroom/notebook/write";
import { host } from "../shared/host";
import { readText } from "../shared/text";
import { readAnswerModule } from "./answer-module";
import { lessonCells } from "./cells";
import type { Replacements } from "./changes";
import { compileIfThere, compileModule, compileProbes } from "./compile";
import { checkOrder, lessonEntry, withoutClashes } from "./entries";
import { extendHistory } from "./history";
import { type Lesson, readLessons } from "./lessons";
import { setupCell } from "./setup-cell";

/** Text by its path in the course's folder, written with `/`. */
export type Files = Map<string, string>;

export interface DerivedLesson {
  id: string;
  topic: string;
  student: Notebook;
  /** Not yet executed. It is worded for the kit's own course file, so that the kit's outputs still hold. */
  answered: Notebook;
  secrets: Omit<GraderFile, "proved">;
}

export interface DerivedCourse {
  course: Course;
  /** It reads `files`, and not the disk. */
  catalog: Catalog;
  lessons: DerivedLesson[];
  files: Files;
}

interface Work extends Pick<DerivedCourse, "course" | "files"> {
  sources: Sources;
  defaults: Course;
  entries: StoredLesson[];
}

export const jsonText = (value: unknown): string => `${JSON.stringify(value, null, 1)}\n`;

/** The built files of this name: the course's own from its last build, and then the kit's. */
export function builtBefore({ folder }: Sources, name: string): string[] {
  return [...new Set([folder, host.packagePath()])].map((it) => host.path.join(it, name)).filter(host.kindOf);
}

function deriveLesson({ id, topic, blocks }: Lesson, entry: StoredLesson, work: Work): DerivedLesson {
  const { sources, course, defaults, entries, files } = work;
  const modules = entry.exercises.flatMap((it) =>
    it.kind === "exercise" ? readAnswerModule(sources, it) : [],
  );
  const setup = setupCell(blocks, modules, id, entries.slice(0, entries.indexOf(entry)));
  const [built] = builtBefore(sources, `solutions/${id}.ipynb`);
  const earlier = built ? readNotebook(built).cells : [];
  const notebook = (answered: boolean): Notebook =>
    makeNotebook(lessonCells(blocks, { answered, setup, modules, exercises: entry.exercises }), id, earlier);
  const student = notebook(false);
  const templates = student.cells.filter(
    ({ source, metadata }) => !metadata.nbgrader && dependsOnCourse(source),
  );
  entry.cells = student.cells.map((cell) => cell.id as string);
  entry.digest = digestOf(student.cells);
  if (templates.length > 0)
    entry.templates = Object.fromEntries(templates.map((cell) => [cell.id, cell.source]));
  const answered = wordedFor(notebook(true), entry, defaults);

  const [historyFile] = builtBefore(sources, historyName(id));
  const history: History = historyFile ? JSON.parse(readText(historyFile)).cells : {};
  const cells = extendHistory(history, earlier, answered.cells);
  if (Object.keys({ ...history, ...cells }).length > 0)
    files.set(historyName(id), jsonText({ version: HISTORY_VERSION, cells }));
  const named = (kind: string): string[] => entry.exercises.map((it) => `${it.topic}/${it.id}.${kind}`);
  files.set(`data/course/${id}.json`, jsonText(entry));
  files.set(
    probesName(id),
    jsonText({ version: MODULES_VERSION, modules: compileProbes(sources, named("probe")) }),
  );
  const answers = modules.map((it) => [
    `${it.topic}/${it.id}`,
    compileModule(sources, `${it.topic}/${it.id}`),
  ]);
  const secrets = {
    answers: Object.fromEntries(answers),
    hiddenCases: compileIfThere(sources, named("hidden")),
  };
  return { id, topic, student: wordedFor(student, entry, course), answered, secrets };
}

export async function deriveCourse(sources: Sources, replacements: Replacements): Promise<DerivedCourse> {
  const { folder, own } = sources;
  const all = new Map<StoredLesson, Lesson>();
  for (const lesson of readLessons(sources, replacements))
    all.set(await lessonEntry(sources, lesson), lesson);
  // A newer kit may bring an elective whose number or names the course has used already.
  const mayGiveWay = (entry: StoredLesson): boolean =>
    own.size > 0 &&
    Boolean(entry.isElective) &&
    ![...own.keys()].some((name) => name.startsWith(`${all.get(entry)?.topic}/`));
  const entries = withoutClashes([...all.keys()], mayGiveWay, replacements.notes);
  checkOrder(entries);

  const files: Files = new Map(entries.map((entry) => [`data/course/${entry.id}.json`, jsonText(entry)]));
  const catalogNow = (): Catalog =>
    makeCatalog(
      folder,
      entries.map(({ id }) => id),
      (name) => files.get(name),
    );
  const defaults = loadCourseFile(host.packagePath("data", COURSE_FILE), undefined, catalogNow());
  // Whoever opens the kit's own notebooks has no marker.
  const course =
    folder === host.packagePath()
      ? { ...defaults, selfStudy: true }
      : loadCourseFile(host.path.join(folder, COURSE_FILE), undefined, catalogNow());
  const lessons = entries.map((entry) =>
    deriveLesson(all.get(entry) as Lesson, entry, { sources, course, defaults, entries, files }),
  );
  return { course, catalog: catalogNow(), lessons, files };
}
