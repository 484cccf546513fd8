// A student's results.json, in the form that Gradescope reads.
import { type FinalGrade, rounded } from "../records/final-grade";

interface GradescopeTest {
  name: string;
  score: number;
  max_score: number;
  status: "passed" | "failed";
  output: string;
  output_format: "text";
  tags: string[];
  visibility: "visible";
}

/** `score` is the sum of the tests' scores: a penalty is a test with a negative one. */
export interface GradescopeResults {
  score: number;
  output: string;
  output_format: "text";
  visibility: "visible";
  stdout_visibility: "hidden";
  extra_data: { version: 1 };
  tests: GradescopeTest[];
  leaderboard: { name: string; value: number; order: "desc" }[];
}

function testOf(
  name: string,
  score: number,
  max: number,
  output: string,
  tags: string[] = [],
): GradescopeTest {
  const status = score >= max ? "passed" : "failed";
  return { name, score, max_score: max, status, output, output_format: "text", tags, visibility: "visible" };
}

/** Results that hold only a message, for when there is nothing else to report. */
export function noResults(output: string): GradescopeResults {
  return {
    score: 0,
    output,
    output_format: "text",
    visibility: "visible",
    stdout_visibility: "hidden",
    extra_data: { version: 1 },
    tests: [],
    leaderboard: [],
  };
}

export const lateness = (days: number): string => `${days} ${days === 1 ? "day" : "days"} late`;

export function withPenalty(results: GradescopeResults, days: number, penalty: number): GradescopeResults {
  if (penalty === 0) return results;
  const test = testOf("Late penalty", -penalty, 0, `This work was ${lateness(days)}.`);
  return { ...results, score: rounded(results.score - penalty), tests: [...results.tests, test] };
}

/** Makes up the score to that of the work which stood at the deadline. */
export function atLeast(score: number, results: GradescopeResults): GradescopeResults {
  if (results.score >= score) return results;
  const why = `Your last submission before the deadline earned ${score}, which is more, so that counts.`;
  const test = testOf("Your submission on time", rounded(score - results.score), 0, why);
  return { ...results, score, tests: [...results.tests, test] };
}

export function gradescopeResults(grade: FinalGrade): GradescopeResults {
  const { model, adjustment, unmarked } = grade;
  const tests = grade.tests.map((test) => ({
    ...testOf(`${test.lesson}: ${test.title}`, test.score, test.maxScore, test.message, [test.id]),
    // An exercise that is worth no points can still be wrong.
    ...(test.maxScore === 0 && test.status !== "passed" ? { status: "failed" as const } : {}),
  }));
  for (const { id, lesson, score, maxScore, answer, comment } of grade.manual) {
    const output = comment ?? (answer.trim() ? "" : "Not answered.");
    if (score !== undefined)
      tests.push(testOf(`${lesson}: written answer ${id}`, score, maxScore, output, [id]));
  }
  if (model) tests.push(testOf("Your trained model", model.score, model.maxScore, model.message, ["model"]));
  if (adjustment !== 0) tests.push(testOf("Adjustment by your instructor", adjustment, 0, ""));
  const lines = [
    grade.refused,
    ...grade.notes,
    unmarked > 0 && `Written answers not in this score yet: ${unmarked}.`,
  ];
  const results: GradescopeResults = {
    ...noResults(lines.filter(Boolean).join("\n")),
    score: rounded(grade.total + grade.penalty),
    tests,
    leaderboard:
      model?.bleu === undefined ? [] : [{ name: "BLEU", value: rounded(model.bleu), order: "desc" }],
  };
  return withPenalty(results, grade.daysLate, grade.penalty);
}
