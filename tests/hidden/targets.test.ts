// The end-to-end targets: the student's own layers and searches run the shipped model on hidden sentences.
// Each target is the figure that the reference code reaches on the same sentences, within the course's tolerance.
import { beforeAll, expect, test } from "vitest";
import type { ExerciseEntry } from "../../lab/classroom/course/catalog";
import { hiddenPairs } from "../../lab/classroom/course/hidden-sentences";
import { expectedOutputs, runCase, type Test } from "../../lab/classroom/diagnosis/examine";
import type { Subject } from "../../lab/classroom/diagnosis/observe";
import { currentExam, type Grade } from "../../lab/classroom/grade/exam";
import { askReference, type Timed } from "../../lab/classroom/grade/reference";
import { probeSource } from "../../lab/classroom/diagnosis/stored";
import { loadExercise } from "../../lab/classroom/probe/load";
import { seededRandom, shuffled } from "../../lab/shared/random";

interface Target {
  test: Test;
  figures: number[];
  isRelative?: boolean;
}

const exam = currentExam();
let reference: (entry: ExerciseEntry) => Timed<Target>;

async function measureReference(entry: ExerciseEntry, subject: Subject): Promise<Target> {
  const pairs = shuffled(hiddenPairs(), seededRandom("targets", exam.seed));
  const source = probeSource(entry);
  const {
    probes: [probe],
    hidden: { sets, isRelative } = { sets: [60] },
  } = await loadExercise(source);
  const cases = await Promise.all(sets.flatMap((size) => probe.caseFor?.(pairs.splice(0, size)) ?? []));
  const test = { entry, source, index: 0, probe, cases };
  return { test, isRelative, figures: (await expectedOutputs(test, subject)) as number[] };
}

/** The messages quote neither the reference's figure nor an error, which could hold a hidden sentence. */
async function judge(
  { id, catalog }: ExerciseEntry,
  { test, figures, isRelative }: Target,
  subject: Subject,
): Promise<Grade> {
  const { tolerance } = exam.course.targets[id] ?? { tolerance: 0 };
  const within = `within ${isRelative ? `${Number((tolerance * 100).toPrecision(6))}%` : tolerance} of the reference code's`;
  let value: number | undefined;
  for (const [i, given] of test.cases.entries()) {
    const seen = await runCase(test, given, subject);
    if (seen.kind === "not-written") {
      const name = catalog.defining(seen.functionName) ? `\`${seen.functionName}\`` : "a function";
      return { status: "missing", message: `It calls ${name}, which is not written yet.` };
    }
    if (seen.kind === "error" || typeof seen.result !== "number" || !Number.isFinite(seen.result)) {
      return { status: "error", message: `Your code gives no ${test.probe.name} on the hidden sentences.` };
    }
    value ??= seen.result;
    // A tolerance of 0 still allows for the order in which floats are added.
    const allowed = Math.max(tolerance, 1e-4) * (isRelative ? figures[i] : 1);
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
