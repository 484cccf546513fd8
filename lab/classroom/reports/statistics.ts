// The class in figures: how each exercise went, which mistakes recur, and whose model translates best.
import { group, mean, rollups } from "d3-array";
import { DataFrame } from "danfojs-node";
import type { Catalog } from "../course/catalog";
import type { FinalGrade } from "../records/final-grade";
import type { TestResult, WrittenAnswer } from "../records/record";

export interface ExerciseFigures {
  /** One student's result, for the exercise's id, title and points. */
  test: TestResult;
  meanScore: number;
  /** Shares of the students that it was graded for. `wrong` includes errors and timeouts. */
  passed: number;
  wrong: number;
  missing: number;
}

export interface WrittenFigures extends Pick<WrittenAnswer, "id" | "lesson" | "maxScore"> {
  answered: number;
  marked: number;
  meanMark?: number;
  /** How many answers have each item of the rubric, the commonest first. */
  ticks: [item: string, count: number][];
}

export interface MistakeFigures {
  /** The result of the first student who made it, for the sentence that names it. */
  test: TestResult;
  students: number;
}

export interface Standing {
  rank: number;
  student: string;
  bleu: number;
  parameters?: number;
}

/** Aggregates `columns` over the results that share a key. A group is given as its first result, then its figures. */
function aggregate(
  tests: TestResult[],
  keyOf: (test: TestResult) => string,
  operation: "mean" | "sum",
  columns: ((test: TestResult) => number)[],
): [TestResult, ...number[]][] {
  if (tests.length === 0) return [];
  // danfo guesses types from the text of a cell, so the key that it gets is a number: that of the group's first result.
  const first = new Map<string, number>();
  const rows = tests.map((test, i) => {
    if (!first.has(keyOf(test))) first.set(keyOf(test), i);
    return [first.get(keyOf(test)) ?? i, ...columns.map((column) => column(test))];
  });
  const names = columns.map((_, i) => `figure${i}`);
  const groups = new DataFrame(rows, { columns: ["group", ...names] }).groupby(["group"]).col(names);
  const values = groups[operation]().values as number[][];
  return values.sort((a, b) => a[0] - b[0]).map(([first, ...figures]) => [tests[first], ...figures]);
}

/** Everyone in the report's head count is in its means. What could not be opened counts as not answered. */
const resultsOf = (grades: FinalGrade[]): TestResult[] => grades.flatMap(({ tests }) => tests);

/** In the order of the course. */
export function exerciseFigures(grades: FinalGrade[]): ExerciseFigures[] {
  const groups = aggregate(resultsOf(grades), (test) => test.id, "mean", [
    (test) => test.score,
    (test) => Number(test.status === "passed"),
    (test) => Number(test.status !== "passed" && test.status !== "missing"),
    (test) => Number(test.status === "missing"),
  ]);
  return groups.map(([test, meanScore, passed, wrong, missing]) => ({
    test,
    meanScore,
    passed,
    wrong,
    missing,
  }));
}

export function writtenFigures(grades: FinalGrade[]): WrittenFigures[] {
  const all = grades.flatMap(({ manual, ticked }) =>
    manual.map((it) => ({ ...it, ticked: ticked[it.id] ?? [] })),
  );
  return [...group(all, ({ id }) => id)].map(([id, answers]) => {
    const answered = answers.filter(({ answer }) => answer.trim() !== "");
    const marked = answered.filter(({ score }) => score !== undefined);
    const ticks = rollups(
      marked.flatMap(({ ticked }) => ticked),
      ({ length }) => length,
      (item) => item,
    );
    return {
      id,
      lesson: answers[0].lesson,
      maxScore: answers[0].maxScore,
      answered: answered.length,
      marked: marked.length,
      meanMark: mean(marked, ({ score }) => score),
      ticks: ticks.sort((a, b) => b[1] - a[1]),
    };
  });
}

/** Failures with no name form one group if they share a symptom, or if each shares one with a third. */
function symptomGroups(tests: TestResult[]): (test: TestResult) => string {
  const joined = new Map<string, string>();
  const groupOf = (key: string): string => (joined.has(key) ? groupOf(joined.get(key) as string) : key);
  // A record of an earlier release has no symptoms, and neither has a hidden case or a syntax error.
  const keysOf = ({ id, symptoms, message }: TestResult): string[] =>
    (symptoms ?? [message]).map((it) => `${id} ${it}`);
  for (const test of tests) {
    const [first, ...others] = new Set(keysOf(test).map(groupOf));
    for (const other of others) joined.set(other, first);
  }
  return (test) => groupOf(keysOf(test)[0]);
}

/** The commonest first, with a name or without. A target's failure only repeats that of an exercise. */
export function mistakeFigures(grades: FinalGrade[], { exercises }: Catalog): MistakeFigures[] {
  const targets = new Set(exercises.flatMap(({ id, kind }) => (kind === "target" ? id : [])));
  const wrong = resultsOf(grades).filter(
    ({ id, status }) => status !== "passed" && status !== "missing" && !targets.has(id),
  );
  const groupOf = symptomGroups(wrong.filter(({ mistake }) => !mistake));
  return aggregate(wrong, (test) => (test.mistake ? `${test.id} ${test.mistake}` : groupOf(test)), "sum", [
    () => 1,
  ])
    .map(([test, students]) => ({ test, students }))
    .sort((a, b) => b.students - a.students);
}

/** The trained models by BLEU. Those that show the same score share a rank. */
export function leaderboard(grades: FinalGrade[]): Standing[] {
  const scored = grades
    .flatMap(({ student, model }) =>
      model?.bleu === undefined
        ? []
        : [{ student, bleu: Number(model.bleu.toFixed(1)), parameters: model.parameters }],
    )
    .sort((a, b) => b.bleu - a.bleu);
  return scored.map((entry) => ({ rank: scored.findIndex(({ bleu }) => bleu === entry.bleu) + 1, ...entry }));
}
