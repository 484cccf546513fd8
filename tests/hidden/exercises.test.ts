// A hidden test for each exercise: the student's functions against the reference's, on inputs from the secret seed.
// Its probes draw the inputs, and a file `ID.hidden.ts` beside them adds cases that students never get.
import { beforeAll, expect, test } from "vitest";
import type { ExerciseEntry } from "../../lab/classroom/course/catalog";
import { diagnose } from "../../lab/classroom/diagnosis/diagnose";
import { hiddenTests, runHiddenTests, type HiddenTest } from "../../lab/classroom/diagnosis/hidden-cases";
import type { Verdict } from "../../lab/classroom/diagnosis/verdict";
import { currentExam, type Grade } from "../../lab/classroom/grade/exam";
import { withChecks } from "../../lab/classroom/grade/partial-credit";
import { askReference, type Timed } from "../../lab/classroom/grade/reference";

const STATUS = {
  passed: "passed",
  failed: "failed",
  error: "error",
  "not-written": "missing",
  blocked: "missing",
} as const;

const exam = currentExam();
const { seed } = exam;
let expected: (entry: ExerciseEntry) => Timed<HiddenTest[]>;

function gradeOf({ status, message, details, mistake }: Verdict): Grade {
  return { status: STATUS[status], message: [message, ...details].join("\n"), mistake };
}

beforeAll(async () => {
  const attempted = exam.entries("exercise").filter((entry) => !exam.settled(entry));
  expected = await askReference(attempted, seed, (entry, reference) =>
    hiddenTests(entry, { reference, seed }),
  );
});

for (const entry of exam.entries("exercise")) {
  test(entry.id, async ({ task }) => {
    const grade =
      exam.settled(entry) ??
      (await exam.attempt(entry, expected(entry).seconds, async (subject) => {
        // The public check comes first. It has seen no hidden input, so all that it says may be handed back.
        const verdict = await diagnose(entry, subject);
        if (verdict.status === "passed") return gradeOf(await runHiddenTests(expected(entry).value, subject));
        return { ...gradeOf(verdict), ...(verdict.example && { verdict }) };
      }));
    task.meta.grade = await withChecks(grade, entry, exam, expected);
    expect(grade.status, grade.message).toBe("passed");
  });
}
