// From grades to points. By default an exercise earns all or nothing. A course may give a wrong answer the share
// of its checks that hold, or set the points of a known mistake.
import { group } from "d3-array";
import { UserError } from "../../shared/errors";
import type { ExerciseEntry } from "../course/catalog";
import { catalogOf, type Course, pointsFor } from "../course/course-file";
import { countChecks } from "../diagnosis/count-checks";
import type { HiddenTest } from "../diagnosis/hidden-cases";
import type { Subject } from "../diagnosis/observe";
import { storedProbes } from "../diagnosis/stored";
import { sumOf } from "../records/final-grade";
import type { TestResult } from "../records/record";
import type { Exam, Grade } from "./exam";
import type { Timed } from "./reference";

/** Every property is tried on every case, where a grade stops at the first fault. */
const TIME_FACTOR = 4;

/** A misspelled id would otherwise change nothing, and nobody would notice. */
export function checkMistakePoints(course: Course): void {
  for (const [id, mistakes] of Object.entries(course.mistakePoints)) {
    const entry = catalogOf(course).exercise(id);
    const known = new Set(
      storedProbes(entry).flatMap((probe) => probe.mistakes.map((mistake) => mistake.id)),
    );
    for (const [mistake, points] of Object.entries(mistakes)) {
      const most = pointsFor(course, id, entry.points);
      if (!known.has(mistake))
        throw new UserError(
          `mistakePoints: ${id} has no mistake "${mistake}". It has: ${[...known].join(", ") || "none"}.`,
        );
      if (points > most)
        throw new UserError(
          `mistakePoints: ${points} for ${mistake} is more than the ${most} points of ${id}.`,
        );
    }
  }
}

/** The grade of an exercise, with its checks counted if it is wrong and the course gives partial credit. */
export async function withChecks(
  grade: Grade,
  entry: ExerciseEntry,
  exam: Exam,
  expected: (entry: ExerciseEntry) => Timed<HiddenTest[]>,
): Promise<Grade> {
  if (!exam.course.partialCredit || ["passed", "timeout"].includes(grade.status) || exam.settled(entry))
    return grade;
  const { value, seconds } = expected(entry);
  const count = async (subject: Subject): Promise<Grade> => ({
    ...grade,
    checks: await countChecks(entry, value, subject),
  });
  // Only the count is kept: this run has seen the hidden inputs, and its errors could quote them.
  return {
    ...grade,
    checks: (await exam.attempt(entry, TIME_FACTOR * seconds, count, "partial credit")).checks,
  };
}

/** Rounded down, so that a wrong answer never comes to full marks. */
const shareOf = (points: number, share: number): number => Math.floor(100 * points * share + 1e-6) / 100;

function credited(test: TestResult, score: number, why: string): TestResult {
  return score > 0 ? { ...test, score, message: `${test.message}\nPartial credit: ${why}.` } : test;
}

function exerciseResult(
  { id, title, lesson, points }: ExerciseEntry,
  { checks, soleMistake, ...grade }: Grade,
  course: Course,
): TestResult {
  const maxScore = pointsFor(course, id, points);
  const test = { id, title, lesson, score: grade.status === "passed" ? maxScore : 0, maxScore, ...grade };
  const set = new Map(Object.entries(course.mistakePoints[id] ?? {})).get(soleMistake ?? "");
  if (set !== undefined) return credited(test, set, `your instructor has set ${set} for this mistake`);
  if (!checks || checks.held === checks.of) return test;
  return credited(
    test,
    shareOf(maxScore, checks.held / checks.of),
    `${checks.held} of its ${checks.of} checks hold`,
  );
}

/** A target that a faulty exercise spoils keeps the share that its exercises earned, in the lesson where that is least. */
function targetResult({ needs }: ExerciseEntry, test: TestResult, all: TestResult[]): TestResult {
  const below = all.filter(({ id }) => needs.includes(id));
  if (["passed", "missing"].includes(test.status) || below.every(({ status }) => status === "passed"))
    return test;
  const shares = [...group(below, ({ lesson }) => lesson).values()].map(
    (tests) => sumOf(tests, ({ score }) => score) / sumOf(tests, ({ maxScore }) => maxScore),
  );
  const share = Math.min(1, ...shares.filter(Number.isFinite));
  return credited(
    test,
    shareOf(test.maxScore, share),
    `the exercises that it rests on earned ${Math.floor(100 * share)}% in their weakest lesson`,
  );
}

export function scoreTests(
  entries: ExerciseEntry[],
  gradeOf: (id: string) => Grade,
  course: Course,
): TestResult[] {
  const tests = entries.map((entry) => exerciseResult(entry, gradeOf(entry.id), course));
  return tests.map((test, i) =>
    course.partialCredit && entries[i].kind === "target" ? targetResult(entries[i], test, tests) : test,
  );
}
