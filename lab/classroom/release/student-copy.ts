// What goes into a student copy: the frame, the chosen lessons, and the answers that the instructor gives away.
import fs from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { UserError } from "../../shared/errors";
import { packagePath } from "../../shared/node/paths";
import { withoutPrivate } from "../course/assignments";
import type { LessonEntry } from "../course/catalog";
import { catalogOf, type Course, COURSE_FILE, formatCourseFile, isGraded } from "../course/course-file";
import { stamp } from "../course/release-stamp";
import { OLD_CONTENTS, originalOf } from "../update/earlier-forms";
import { readShelf } from "../answers/folder";
import { type Notebook, NOTEBOOK_VERSION, readNotebook } from "../notebook/read";
import { lessonsBehind, SLOT_NAMES } from "../answers/saved-answers";
import { schemesName } from "../answers/written";
import { isSelfMarking } from "../notebook/self-marking";
import { digestOf, formatNotebook, schemesNotebook, suppliedNotebook, wordedFor } from "../notebook/write";
import { type Files, frameFiles, lessonFiles, packageFiles, template } from "./kit";
import { withoutOutsideLinks } from "./links";
import { readme } from "./readme";

export const WORKFLOW_FILE = ".github/workflows/classroom.yml";
const DOCS = [
  "students",
  "practice",
  "browser",
  "training",
  "tokenizers",
  "data",
  "published",
  "cli",
  "benchmarks",
].map((page) => `docs/${page}.md`);
/** Of a training run, git keeps only `model/`. Folders are let back in, since git never looks inside an ignored one. */
const GIT_IGNORE = [
  "/node_modules/",
  ".ipynb_checkpoints/",
  "**/runs/**",
  "!**/runs/**/",
  "!**/runs/**/model/[!.]*",
  "checkpoints/",
  "/backups/",
  "models/",
  "/data/tatoeba/",
  "/data/multi30k/",
  "/submission.zip",
  "/practice/",
  ".mtlab-passed.json",
];
/** Line ends that git changed would look like a student's edits to the next release. */
const GIT_ATTRIBUTES = "* text=auto eol=lf\n*.safetensors binary\n";

const chosenLessons = (course: Course): LessonEntry[] =>
  catalogOf(course).lessons.filter(({ number }) => course.lessons.includes(number));

/** `mtlab start` opens the course's own `notebooks/`, so an instructor who tried it has left answers there. */
function blankNotebook(lesson: LessonEntry, course: Course): Notebook {
  const file = path.join(course.folder, "notebooks", `${lesson.id}.ipynb`);
  if (!fs.existsSync(file))
    throw new UserError(`There is no ${file}. List its lesson in the course file, and run mtlab build.`);
  const saved = readNotebook(file);
  const cells = saved.cells
    .filter((cell) => !isSelfMarking(cell))
    .map((cell) => ({
      ...cell,
      source: lesson.templates?.[cell.id ?? ""] ?? cell.source,
      ...(cell.cell_type === "code" && { outputs: [], execution_count: null }),
    }));
  if (digestOf(cells) === lesson.digest) return wordedFor({ ...saved, cells }, lesson, course);
  throw new UserError(
    `${file} has been edited or is out of date, and may hold answers. Move it elsewhere, and run mtlab build for a new one. ` +
      "To change a lesson, see docs/courses.md.",
  );
}

/** The lessons whose answers the chosen and unlocked ones can't do without, themselves included. */
function neededLessons(course: Course): string[] {
  const catalog = catalogOf(course);
  const chosen = chosenLessons(course);
  const codeOf = (lesson: LessonEntry): string =>
    blankNotebook(lesson, course)
      .cells.map(({ source }) => source)
      .join("\n");
  const borrowed = [
    ...chosen
      .map(codeOf)
      .join("\n")
      .matchAll(/earlierAnswers\(([\d, ]+)\)/g),
  ].flatMap(([, list]) => list.split(",").map(Number));
  const wanted = catalog.lessons.filter(({ number }) =>
    [...course.lessons, ...course.unlocked, ...borrowed].includes(number),
  );
  const functions = wanted.flatMap(({ exercises }) => exercises.flatMap((exercise) => exercise.functions));
  const runsModel = chosen.some(
    (it) => it.isProject || (it.isOwn && /\byour(Slots|Translator)\b/.test(codeOf(it))),
  );
  return lessonsBehind(catalog, [...functions, ...(runsModel ? SLOT_NAMES : [])]);
}

/**
 * The unlocked lessons, and those that are left out but that the model or a chosen lesson needs.
 * In a term more may be set later, so the model gets only the lessons that the class has already passed by.
 */
function suppliedLessons(course: Course, withheld: number[]): LessonEntry[] {
  const needed = neededLessons(course);
  const early = needed.filter((id) => withheld.includes(parseInt(id)));
  if (early.length > 0) {
    throw new UserError(
      `This release would need the answers of ${early.join(", ")}, which belong to a later assignment. ` +
        "Put the assignments in an order in which each rests only on earlier ones, and unlock no later lesson.",
    );
  }
  const reached = course.assignments.length > 0 ? Math.max(...course.lessons) : Infinity;
  const slots = chosenLessons(course).every(({ isOwn }) => isOwn) ? [] : SLOT_NAMES;
  const ofModel = lessonsBehind(catalogOf(course), slots).filter(
    (id) => parseInt(id) < reached && !withheld.includes(parseInt(id)),
  );
  return catalogOf(course).lessons.filter(
    ({ id }) => [...needed, ...ofModel].includes(id) && !isGraded(course, id),
  );
}

/**
 * Git reports a conflict where a student's Jupyter and a later release both change a line. So a notebook's
 * metadata holds nothing that follows its text, and what an earlier release wrote in `file` stays as it is.
 */
function withSteadyMetadata(notebook: Notebook, course: Course, file: string): Notebook {
  const { digest, version, ...rest } = notebook.metadata.mtlab ?? { version: NOTEBOOK_VERSION };
  const plain = { ...notebook, metadata: { ...notebook.metadata, mtlab: { ...rest, version } } };
  const { metadata } = course.assignments.length > 0 ? plain : stamp(plain, course);
  const earlier = readShelf(fs.existsSync(file) ? [file] : []).notebooks.at(0)?.notebook.metadata;
  const steady: Notebook["metadata"] = { ...metadata };
  if (earlier?.mtlab?.digest) steady.mtlab = earlier.mtlab;
  if (isDeepStrictEqual(earlier?.mtlab_release, steady.mtlab_release))
    steady.mtlab_release = earlier?.mtlab_release;
  return { ...notebook, metadata: steady };
}

export interface CopyOptions {
  /** Where the copy will lie. */
  out: string;
  /** The lessons of later assignments. */
  withheld: number[];
  github: boolean;
}

export function studentFiles(course: Course, { out, withheld, github }: CopyOptions): Files {
  const files = new Map([...frameFiles(), ...packageFiles(DOCS)]);
  const add = (name: string, text: string): void => void files.set(name, Buffer.from(text));
  const addNotebook = (name: string, notebook: Notebook): void =>
    add(name, formatNotebook(withSteadyMetadata(notebook, course, path.join(out, name))));
  const chosen = chosenLessons(course);
  const supplied = suppliedLessons(course, withheld);
  const answered = (id: string): Notebook =>
    readNotebook(path.join(course.folder, "solutions", `${id}.ipynb`));

  // Of a lesson that is not handed out, a copy has only what the kit has made public.
  for (const lesson of catalogOf(course).lessons) {
    const folder = [...chosen, ...supplied].includes(lesson) ? course.folder : packagePath();
    for (const [name, bytes] of lessonFiles(folder, lesson.id)) files.set(name, bytes);
  }
  // Git reports a conflict if a release deletes a notebook that the student's Jupyter has saved.
  const contents = `notebooks/${OLD_CONTENTS}.ipynb`;
  if ([".git", contents].every((name) => fs.existsSync(path.join(out, name))))
    files.set(contents, fs.readFileSync(path.join(out, contents)));
  for (const lesson of chosen) {
    addNotebook(`notebooks/${lesson.id}.ipynb`, blankNotebook(lesson, course));
    files.set(originalOf(lesson.id), files.get(`notebooks/${lesson.id}.ipynb`) as Buffer);
    if (course.selfStudy) add(schemesName(lesson.id), formatNotebook(schemesNotebook(answered(lesson.id))));
  }
  for (const { id } of supplied) addNotebook(`supplied/${id}.ipynb`, suppliedNotebook(answered(id)));
  add(
    COURSE_FILE,
    "# This copy's course. Grades follow the instructor's own file, whatever this one says.\n" +
      "# A target, and the model, count only if their lesson does: README.md says what earns points.\n" +
      formatCourseFile(withoutPrivate(course)),
  );
  add("README.md", readme(course, chosen, supplied));
  add(".gitignore", `${GIT_IGNORE.join("\n")}\n`);
  add(".gitattributes", GIT_ATTRIBUTES);
  if (github) add(WORKFLOW_FILE, template("classroom.yml"));
  return withoutOutsideLinks(files);
}
