// A whole run of `mtlab quiz --bank`: for each exercise, a group of questions on its reference answer.
import { group } from "d3-array";
import path from "node:path";
import { UserError } from "../../shared/errors";
import { type Job, runJobs } from "../../shared/node/jobs";
import { writeAtomic } from "../../shared/node/write";
import { say } from "../../shared/terminal";
import { forAssignment, titleOf } from "../course/assignments";
import { openCatalog } from "../course/catalog";
import { catalogOf, checkLessons, type Course, loadCourseFile } from "../course/course-file";
import { courseSeed } from "../course/seed";
import { KINDS } from "../questions/question";
import type { SetQuestion } from "../records/quiz";
import { digest } from "../records/setup-hash";
import { type Asked, givesAway, withExaminer } from "./examiner";
import { canvasZip, moodleXml } from "./lms-formats";
import { exercisesIn } from "./make-sheet";
import type { CourseOptions } from "./sitters";

const USUAL_VARIANTS = 10;
/** A kind has been used up once it has given nothing new this often. */
const MAX_REPEATS = 3;

export interface BankOptions extends CourseOptions {
  out?: string;
  lessons?: number[];
  variants?: number;
  draw?: number;
  jobs?: number;
}

interface BankPlan {
  folder: string;
  seed: string;
  variants: number;
}

/** Different questions on one exercise, with the kinds in turn. */
export async function variantsOf(id: string, { folder, seed, variants }: BankPlan): Promise<Asked[]> {
  const entry = openCatalog(folder).exercise(id);
  const found = new Map<string, Asked>();
  const chances = new Map(KINDS.filter((kind) => kind !== "rebuild").map((kind) => [kind, MAX_REPEATS]));
  await withExaminer(seed, async (ask) => {
    for (let round = 0; chances.size > 0 && found.size < variants; round++) {
      for (const [kind, left] of chances) {
        if (found.size === variants) break;
        const question = await ask(entry, kind, round);
        const essence = digest([question?.code, question?.prompt, question?.key]);
        // An LMS can compare a written value with the key, but can't judge a mended line or a list in words.
        const isMarkable = kind === "predict" || question?.options.length;
        if (question && isMarkable && !found.has(essence)) found.set(essence, question);
        else if (question && left > 1) chances.set(kind, left - 1);
        else chances.delete(kind);
      }
    }
  });
  return [...found.values()];
}

const VARIANTS: Job<string, BankPlan, Asked[]> = {
  label: "Making questions",
  module: "dist/lab/classroom/quiz/bank.js",
  name: "variantsOf",
  load: async () => variantsOf,
};

function courseOf({ course, assignment, encoding }: CourseOptions): Course {
  const whole = loadCourseFile(course, encoding);
  return assignment === undefined ? whole : forAssignment(whole, assignment);
}

/** Writes the bank, and gives its questions. */
export async function writeBank(
  { out = "quiz-bank", ...options }: BankOptions,
  course: Course = courseOf(options),
): Promise<SetQuestion[]> {
  const ofTerm = course.assignment === undefined ? course.assignments.flatMap(({ lessons }) => lessons) : [];
  const lessons = options.lessons ?? (ofTerm.length > 0 ? ofTerm : course.lessons);
  checkLessons(catalogOf(course), lessons, "--lessons");
  const ids = exercisesIn(catalogOf(course), lessons).map(({ id }) => id);
  const seed = digest(["bank", courseSeed(), options.draw ?? 1]);
  const plan = { folder: course.folder, seed, variants: options.variants ?? USUAL_VARIANTS };
  const all = (await runJobs(VARIANTS, ids, plan, options.jobs)).flatMap((outcome, i) => {
    if ("result" in outcome) return outcome.result;
    throw new Error(`No bank was written, since the questions on ${ids[i]} failed: ${outcome.failure}`);
  });
  const questions = all.filter(
    (it) => !all.some((other) => other.exercise !== it.exercise && givesAway(other, it)),
  );
  if (questions.length === 0)
    throw new UserError(`No question can be made on lessons ${lessons.join(", ")}.`);

  const byLesson = group(
    questions,
    ({ lesson }) => lesson,
    ({ exercise }) => exercise,
  );
  writeAtomic(path.join(out, "moodle.xml"), moodleXml(byLesson));
  writeAtomic(path.join(out, "canvas-qti.zip"), canvasZip(titleOf(course), byLesson));
  const without = ids.filter((id) => !questions.some(({ exercise }) => exercise === id));
  if (without.length > 0) say(`No question could be made on ${without.join(", ")}.`);
  say(
    `Wrote ${questions.length} questions in ${ids.length - without.length} groups to moodle.xml and canvas-qti.zip in ${out}`,
  );
  say(
    "They show the reference answers. Open a lesson's quiz only once you take no more work for that lesson.",
  );
  return questions;
}
