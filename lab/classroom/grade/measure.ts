// Measures one version of a student's work: the hidden tests on its answers, and the BLEU of its model.
import { catalogOf, type Course, gradesModel, isGraded, modelPoints, pointsFor } from "../course/course-file";
import type { Found } from "../answers/find";
import { ranInOrder } from "../notebook/read";
import type { Measured, ModelResult, TestResult, WrittenAnswer } from "../records/record";
import { fingerprintOf } from "../records/setup-hash";
import { findIsolation, protectionsOf } from "../sandbox/isolation";
import { answerCode } from "./answer-code";
import { createExam, setExam, type Grade } from "./exam";
import { runHiddenSuite } from "./hidden-suite";
import type { Contents } from "./open-submission";
import { scoreTests } from "./partial-credit";
import { gradeModel, missingModel } from "./trained-model";
import type { Scope, Work } from "./work";

const MAX_WRITTEN_CHARACTERS = 20_000;
const NOT_REACHED: Grade = { status: "missing", message: "Grading was stopped before it reached this." };

export interface ExamPlan extends Scope {
  seed: string;
  /** From `setupHash`. */
  setup: string;
}

/** The grade of everything in a lesson, if its notebook can't earn any. */
function lessonGrade(lesson: string, found: Found, course: Course): Grade | undefined {
  const handedIn = found.lessons.get(lesson);
  if (!handedIn)
    return { status: "missing", message: `No readable notebook of lesson ${lesson} was handed in.` };
  if (!course.runInOrder || ranInOrder(handedIn.notebook)) return undefined;
  const cure = "Restart the kernel, run all cells and save.";
  return {
    status: "failed",
    message: `${handedIn.name} was not run from top to bottom, as this course requires. ${cure}`,
  };
}

function writtenAnswers({ written }: Found, course: Course): WrittenAnswer[] {
  return catalogOf(course)
    .lessons.flatMap(({ id, questions }) => (isGraded(course, id) ? questions : []))
    .map(({ id, lesson, points }) => {
      const answer = (written.get(id) ?? "").slice(0, MAX_WRITTEN_CHARACTERS);
      return { id, lesson, maxScore: pointsFor(course, id, points), answer };
    });
}

function testsOf(grades: Map<string, Grade>, course: Course, found: Found): TestResult[] {
  const entries = catalogOf(course).exercises.filter(({ lesson }) => isGraded(course, lesson));
  return scoreTests(entries, (id) => grades.get(id) ?? NOT_REACHED, course).map((test) => ({
    ...test,
    code: test.status === "missing" ? undefined : answerCode(catalogOf(course).exercise(test.id), found),
  }));
}

/** Runs the hidden tests on the answers. `onGrade` hears of the grades so far, after each. */
async function sitExam(
  found: Found,
  course: Course,
  seed: string,
  onGrade: (grades: Map<string, Grade>) => void,
): Promise<Map<string, Grade>> {
  const grades = new Map<string, Grade>();
  const exam = createExam({
    course,
    seed,
    grades,
    answers: found.answers,
    lessonGrade: (id) => lessonGrade(id, found, course),
  });
  setExam(exam);
  try {
    await runHiddenSuite((id, grade) => onGrade(grades.set(id, grade)));
  } finally {
    setExam(undefined);
    await exam.rest();
  }
  const untested = catalogOf(course).exercises.find(
    ({ id, lesson }) => isGraded(course, lesson) && !grades.has(id),
  );
  if (untested) throw new Error(`No hidden test covers ${untested.id}.`);
  return grades;
}

/** A stored version has no weights. Its model keeps its BLEU, and earns what that is worth now. */
function rescored(model: ModelResult | undefined, course: Course): ModelResult {
  const { maxScore } = missingModel(course);
  const score = model?.status === "scored" ? modelPoints(course, model.bleu ?? 0) : 0;
  return model ? { ...model, score, maxScore } : missingModel(course);
}

/**
 * `before` is this version's earlier record: a lesson that earned it points still does once it is unlocked.
 * `onProgress` hears of the record so far, after each exercise.
 */
export async function measure(
  { id, found, lessons: own, refused }: Work,
  contents: Contents | undefined,
  { course: whole, seed, setup }: ExamPlan,
  before?: Measured,
  onProgress?: (record: Measured) => void,
): Promise<Measured> {
  const graded = [...(before?.tests ?? []), ...(before?.manual ?? [])].map(({ lesson }) => parseInt(lesson));
  const unlocked = whole.unlocked.filter((lesson) => !graded.includes(lesson));
  const course = { ...whole, lessons: own, unlocked };
  const leftOut = whole.lessons.filter((lesson) => !own.includes(lesson) && !unlocked.includes(lesson));
  const record: Measured = {
    tests: [],
    manual: writtenAnswers(found, course),
    model: gradesModel(course) ? missingModel(course) : undefined,
    refused,
    leftOut: leftOut.length > 0 ? leftOut : undefined,
    unlocked: unlocked.length > 0 ? unlocked : undefined,
    protections: protectionsOf(findIsolation()),
    fingerprint: fingerprintOf(setup, id),
  };
  const withTests = (grades: Map<string, Grade>): Measured => ({
    ...record,
    tests: testsOf(grades, course, found),
  });
  const grades = await sitExam(found, course, seed, (soFar) => onProgress?.(withTests(soFar)));
  if (record.model)
    record.model = contents ? await gradeModel(contents, course) : rescored(before?.model, course);
  onProgress?.(withTests(grades));
  return withTests(grades);
}
