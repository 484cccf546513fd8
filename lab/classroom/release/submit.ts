// Packs a student's work for handing in, and says beforehand what would cost points.
import { unzipSync } from "fflate";
import fs from "node:fs";
import path from "node:path";
import { UsageError, UserError } from "../../shared/errors";
import { host } from "../../shared/host";
import { protectInputs, writeAtomic } from "../../shared/node/write";
import { WEIGHTS } from "../../storage/model-files";
import { modelOfRun } from "../../storage/run-model";
import { checkNotebooks, type CourseProgress } from "../check/check-saved";
import { handInWarnings } from "../check/warnings";
import { currentAssignments, forAssignment } from "../course/assignments";
import { catalogOf, type Course, gradesModel, isGraded, ownCourse } from "../course/course-file";
import { lessonFolder, notebookFiles, readShelf } from "../answers/folder";
import { unsavedAmong } from "../notebook/last-run";
import {
  checkPartners,
  modelToHandIn,
  type ModelBytes,
  notebooksToHandIn,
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
  const filesOf = (given: string): ModelBytes => {
    const found = modelOfRun(given);
    if (found && path.basename(found) !== "model")
      warnings.push(
        `${given} has no model/ yet, so the zip holds the model of its last checkpoint, ${found}.`,
      );
    return modelToHandIn(given);
  };
  if (named !== undefined) return filesOf(named);
  const earlier = inLastZip(options.out, "model/");
  const runs = near("runs")
    .flatMap((place) => host.list(place).map((name) => path.relative(".", path.join(place, name))))
    .filter(modelOfRun);
  const cure = `Name the run that trained yours, as in --model ${runs.join(" or --model ") || "runs/NAME"}.`;
  if (earlier.size > 0)
    warnings.push(`The model is the one that ${options.out} held before. Have you trained since? ${cure}`);
  if (earlier.size > 0 || !gradesModel(course)) return earlier;
  warnings.push(
    runs.length === 1
      ? `The model is that of ${runs[0]}, your only run.`
      : `There is no trained model in the zip. ${cure}`,
  );
  return runs.length === 1 ? filesOf(runs[0]) : earlier;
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
  warnings.push(...handInWarnings(progress.lessons, notebooks, course));
  const unsaved = unsavedAmong(progress.used);
  for (const { lesson, file = "" } of progress.lessons)
    if (isGraded(course, lesson) && unsaved.includes(file))
      warnings.push(`${file} was run after it was last saved. Save it in Jupyter, and submit again.`);
  const handedIn = notebooksToHandIn(notebooks, progress.lessons);
  const packed = packSubmission({ notebooks: handedIn, model, partners: options.with }, whole);
  writeAtomic(options.out, packed.zip);
  return { progress, files: packed.files, warnings: [...warnings, ...packed.warnings, ...aboutZip], course };
}
