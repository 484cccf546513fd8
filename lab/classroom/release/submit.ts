// Packs a student's work for handing in, and says beforehand what would cost points.
import { unzipSync } from "fflate";
import fs from "node:fs";
import path from "node:path";
import { UsageError, UserError } from "../../shared/errors";
import { host } from "../../shared/host";
import { protectInputs, writeAtomic } from "../../shared/node/write";
import { WEIGHTS } from "../../storage/model-files";
import { checkNotebooks, type CourseProgress, type LessonProgress } from "../check/check-saved";
import { isWrong } from "../check/standing";
import { currentAssignments, forAssignment } from "../course/assignments";
import { catalogOf, type Course, gradesModel, isGraded, ownCourse } from "../course/course-file";
import type { NamedNotebook } from "../answers/find";
import { lessonFolder, notebookFiles, readShelf } from "../answers/folder";
import { ranSinceSaved } from "../notebook/last-run";
import {
  checkPartners,
  modelFiles,
  type ModelBytes,
  notebooksToHandIn,
  orderWarnings,
  packSubmission,
  PARTNERS_FILE,
} from "../answers/pack";
import type { Files } from "./kit";

export interface SubmitOptions {
  out: string;
  /** The folder of the trained model. */
  model?: string;
  /** By default, the next that is due. */
  assignment?: string;
  /** The partners' names. */
  with?: string[];
}

export interface Submitted {
  progress: CourseProgress;
  /** The paths in the zip. */
  files: string[];
  warnings: string[];
  /** The course, or the assignment of it that is handed in. */
  course: Course;
}

function lessonWarnings(
  lesson: LessonProgress,
  { name, notebook }: NamedNotebook,
  folder: string,
  course: Course,
): string[] {
  const { exercises, questions } = lesson;
  const unsaved = ranSinceSaved(path.join(folder, name))
    ? [`${name} was run after it was last saved. Save it in Jupyter, and submit again.`]
    : [];
  if (!lesson.isBegun) return unsaved;
  const listed = (what: string, items: { id: string }[]): string | false =>
    items.length > 0 && `${name}: ${what}: ${items.map(({ id }) => id).join(", ")}.`;
  const blocked = exercises.filter(({ status }) => status === "blocked");
  return [
    ...unsaved,
    listed(
      "unfinished",
      exercises.filter(({ status }) => status === "not-written"),
    ),
    listed("not right yet", exercises.filter(isWrong)),
    ...[...new Set(blocked.map(({ cause }) => cause))].map((earlier) =>
      listed(
        `can't be checked until ${earlier} passes`,
        blocked.filter(({ cause }) => cause === earlier),
      ),
    ),
    listed(
      "questions not answered",
      questions.filter(({ answered, isTooShort }) => !answered && !isTooShort),
    ),
    listed(
      "too short to be an answer, but handed in as it is",
      questions.filter(({ isTooShort }) => isTooShort),
    ),
    ...orderWarnings({ name, notebook }, course),
  ].filter((warning) => warning !== false);
}

/** What the zip that is about to be replaced holds at or below `start`, by the rest of each name. */
function inLastZip(zip: string, start: string): Files {
  try {
    const found = unzipSync(fs.readFileSync(zip), {
      filter: ({ name }) => name.startsWith(start) && !name.endsWith("/"),
    });
    return new Map(
      Object.entries(found).map(([name, bytes]) => [name.slice(start.length), Buffer.from(bytes)]),
    );
  } catch {
    return new Map();
  }
}

/** The model that is named, or lies in `model/`, or was handed in last time, or is the only one in `runs/`. */
function chooseModel(folder: string, options: SubmitOptions, course: Course, warnings: string[]): ModelBytes {
  const near = (name: string): string[] => [path.join(folder, name), path.join(folder, "..", name)];
  const holdsModel = (place: string): boolean => fs.existsSync(path.join(place, WEIGHTS));
  const named = options.model ?? near("model").find(holdsModel);
  if (named !== undefined) return modelFiles(named);
  const earlier = inLastZip(options.out, "model/");
  const runs = near("runs")
    .flatMap((place) => host.list(place).map((name) => path.relative(".", path.join(place, name))))
    .filter((run) => holdsModel(path.join(run, "model")));
  const cure = `Name the run that trained yours, as in --model ${runs.join(" or --model ") || "runs/NAME"}.`;
  if (earlier.size > 0)
    warnings.push(`The model is the one that ${options.out} held before. Have you trained since? ${cure}`);
  if (earlier.size > 0 || !gradesModel(course)) return earlier;
  warnings.push(
    runs.length === 1
      ? `The model is that of ${runs[0]}, your only run.`
      : `There is no trained model in the zip. ${cure}`,
  );
  return runs.length === 1 ? modelFiles(runs[0]) : earlier;
}

/** Partners may change from one assignment to the next, so they are not carried over. */
function droppedPartners({ out, with: partners }: SubmitOptions): string[] {
  const last = inLastZip(out, PARTNERS_FILE).get("")?.toString().trim().replaceAll("\n", ", ");
  return last && !partners
    ? [
        `Your last zip named ${last}, and this one names nobody. If you still work together, give --with again.`,
      ]
    : [];
}

/** Checks the saved notebooks in or near `given`, and writes the zip whatever the checks say. */
export async function submit(given: string, options: SubmitOptions): Promise<Submitted> {
  if (!/\.zip$/i.test(options.out))
    throw new UsageError("--out needs the name of a zip, such as submission.zip.");
  if (!fs.statSync(given, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UserError(`${given} is not a folder. Name the folder that holds your notebooks.`);
  }
  const whole = ownCourse();
  const folder = lessonFolder(catalogOf(whole), given);
  const aboutZip: string[] = [];
  const assignment = options.assignment ?? currentAssignments(whole).at(0)?.name;
  const course = assignment === undefined ? whole : forAssignment(whole, assignment);
  checkPartners(options.with ?? [], course);
  const model = chooseModel(folder, options, course, aboutZip);
  aboutZip.push(...droppedPartners(options));

  protectInputs(notebookFiles(folder));
  const { notebooks } = readShelf(notebookFiles(folder));
  const progress = await checkNotebooks([given], whole);
  const warnings = [...progress.unreadable, ...progress.notes];
  if (progress.lessons.every(({ file }) => !file)) {
    throw new UserError(
      [
        ...warnings,
        `${path.resolve(folder)} holds none of the course's lessons. Run this in the course's folder.`,
      ].join("\n"),
    );
  }
  const graded = progress.lessons.filter(({ lesson }) => isGraded(course, lesson));
  const untouched = graded.filter((lesson) => lesson.file && !lesson.isBegun).map(({ lesson }) => lesson);
  if (untouched.length > 0) warnings.push(`Not begun: ${untouched.join(", ")}.`);
  for (const lesson of graded) {
    const found = notebooks.find(({ name }) => name === lesson.file);
    warnings.push(
      ...(found
        ? lessonWarnings(lesson, found, folder, course)
        : [`There is no notebook for ${lesson.lesson}.`]),
    );
  }
  const handedIn = notebooksToHandIn(notebooks, progress.lessons);
  const packed = packSubmission({ notebooks: handedIn, model, partners: options.with }, whole);
  writeAtomic(options.out, packed.zip);
  return { progress, files: packed.files, warnings: [...warnings, ...packed.warnings, ...aboutZip], course };
}
