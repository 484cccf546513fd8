// The end-to-end targets: the student's own layers and searches run the shipped model on hidden sentences.
// Each target is the figure that the reference code reaches on the same sentences, within the course's tolerance.
import { beforeAll, expect, test } from "vitest";
import { expectedOutputs, runCase, type Test } from "../../lab/check/examine";
import type { Subject } from "../../lab/check/observe";
import { exerciseDefining, loadExercise, type ExerciseEntry } from "../../lab/course/catalog";
import type { TargetId } from "../../lab/course/course-file";
import { currentExam, type Grade } from "../../lab/grade/exam";
import { hiddenPairs } from "../../lab/grade/model";
import { askReference, type Timed } from "../../lab/grade/reference";
import { seededRandom, shuffled } from "../../lab/math/random";

/**
 * The sizes of the sets of sentences, which the seed draws. They are what fits into a minute on one core.
 * A perplexity is one number, which a guess could come near, so it must be right on three sets.
 */
const SETS: Record<string, number[]> = { perplexity: [60, 5, 5], "greedy-bleu": [60], "beam-bleu": [60] };

interface Target {
  test: Test;
  figures: number[];
}

const exam = currentExam();
let reference: (entry: ExerciseEntry) => Timed<Target>;

async function measureReference(entry: ExerciseEntry, subject: Subject): Promise<Target> {
  const { targetCase } = await import("../../lab/course/exercises/targets/measure");
  const pairs = shuffled(hiddenPairs(), seededRandom("targets", exam.seed));
  const cases = await Promise.all(SETS[entry.id].map((size) => targetCase(entry.id, pairs.splice(0, size))));
  const test = { entry, index: 0, probe: (await loadExercise(entry)).probes[0], cases };
  return { test, figures: (await expectedOutputs(test, subject)) as number[] };
}

/** The messages quote neither the reference's figure nor an error, which could hold a hidden sentence. */
async function judge({ id }: ExerciseEntry, { test, figures }: Target, subject: Subject): Promise<Grade> {
  const { tolerance } = exam.course.targets[id as TargetId];
  const isPerplexity = id === "perplexity";
  const within = `within ${isPerplexity ? `${Number((tolerance * 100).toPrecision(6))}%` : tolerance} of the reference code's`;
  let value: number | undefined;
  for (const [i, given] of test.cases.entries()) {
    const seen = await runCase(test, given, subject);
    if (seen.kind === "not-written") {
      const name = exerciseDefining(seen.functionName) ? `\`${seen.functionName}\`` : "a function";
      return { status: "missing", message: `It calls ${name}, which is not written yet.` };
    }
    if (seen.kind === "error" || typeof seen.result !== "number" || !Number.isFinite(seen.result)) {
      return { status: "error", message: `Your code gives no ${test.probe.name} on the hidden sentences.` };
    }
    value ??= seen.result;
    // A tolerance of 0 still allows for the order in which floats are added.
    const allowed = Math.max(tolerance, 1e-4) * (isPerplexity ? figures[i] : 1);
    if (Math.abs(seen.result - figures[i]) > allowed) {
      return {
        status: "failed",
        message: `Your ${test.probe.name} on hidden sentences is not ${within}.`,
        value,
      };
    }
  }
  return { status: "passed", message: `Your ${test.probe.name} on hidden sentences is ${within}.`, value };
}

beforeAll(async () => {
  await exam.rest();
  const attempted = exam.entries("target").filter((entry) => !exam.settled(entry));
  reference = await askReference(attempted, exam.seed, measureReference);
});

for (const entry of exam.entries("target")) {
  test(entry.id, async ({ task }) => {
    const grade =
      exam.settled(entry) ??
      (await exam.attempt(entry, reference(entry).seconds, (subject) =>
        judge(entry, reference(entry).value, subject),
      ));
    const faults = grade.status === "passed" ? [] : exam.faultsBelow(entry);
    const cause = faults.length > 0 ? `\nIt rests on exercises that did not pass: ${faults.join(", ")}.` : "";
    task.meta.grade = { ...grade, message: grade.message + cause };
    expect(grade.status, grade.message).toBe("passed");
  });
}
