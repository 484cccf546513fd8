import { expect, onTestFinished, test } from "vitest";
import { loadCourseFile } from "../../../lab/classroom/course/course-file";
import { diagnose } from "../../../lab/classroom/diagnosis/diagnose";
import { assemble, BASE_SECONDS, createExam } from "../../../lab/classroom/grade/exam";
import { findAnswers } from "../../../lab/classroom/answers/find";
import { secondsHere } from "../../../lab/classroom/sandbox/runner";
import { cellOf, edited, lesson, startingWith } from "./notebooks";
import { KIT } from "../../support/catalog";

const course = loadCourseFile();
const answersIn = (notebook) => findAnswers([{ name: "work.ipynb", notebook }], KIT).answers;

/** Grades with the public check alone. Each `seed` keeps a grade apart from those remembered. */
function examOf(notebook, seed) {
  const exam = createExam({
    course,
    seed,
    answers: answersIn(notebook),
    grades: new Map(),
    lessonGrade: () => undefined,
  });
  onTestFinished(exam.rest);
  return (entry, referenceSeconds = 1) =>
    exam.attempt(entry, referenceSeconds, async (subject) => {
      const { status, message, details } = await diagnose(entry, subject);
      return { status, message: [message, ...details].join("\n") };
    });
}

test("slow code that is right has more time on a machine where the reference is slow", async () => {
  const masks = KIT.exercise("masks");
  await examOf(lesson(), "measures this machine")(masks);
  const pause = secondsHere(BASE_SECONDS) * 2;
  const slow = startingWith({
    causalMask: `if (!Math.slept) Math.slept = Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${pause * 1000});`,
  });
  const grades = await Promise.all([examOf(slow, "quick")(masks, 0), examOf(slow, "slow")(masks, pause)]);
  expect(grades.map(({ status }) => status)).toEqual(["timeout", "passed"]);
});

test("no exercise is supplied with its own reference answer or a later one, whatever it calls", () => {
  const all = KIT.exercises.filter(({ kind }) => kind === "exercise");
  const uses = all.flatMap(({ functions }) => functions);
  const greedy = new Map(all.map(({ id }) => [id, { id, uses }]));
  for (const [place, entry] of all.entries()) {
    const supplied = Object.keys(assemble(entry, greedy, course).modules).map((name) => name.split("/")[1]);
    expect(supplied.sort()).toEqual(
      all
        .slice(0, place)
        .map(({ id }) => id)
        .sort(),
    );
  }
});

test("a target gets the reference for the lessons that were supplied, and for no others", () => {
  const target = KIT.exercise("beam-bleu");
  const lessonsOf = (changes) => {
    const { modules } = assemble(target, new Map(), { ...course, ...changes });
    return [
      ...new Set(Object.keys(modules).map((name) => parseInt(KIT.exercise(name.split("/")[1]).lesson))),
    ];
  };
  expect([lessonsOf({}), lessonsOf({ unlocked: [4] }), lessonsOf({ lessons: [8] })]).toEqual([
    [],
    [4],
    [4, 5, 7],
  ]);
});

test("a forbidden tool earns nothing, even if an earlier answer puts it aside", async () => {
  const notebook = edited(
    (it) =>
      (cellOf(it, "masks").source = `import { corpusBleu } from "mtlab";\n${cellOf(it, "masks").source}`),
    startingWith({
      causalMask: `Math.kept = corpusBleu; corpusBleu(["a"], [["a"]]);`,
      splitHeads: `Math.kept(["a"], [["a"]]);`,
    }),
  );
  const forbidding = (id) => ({ ...KIT.exercise(id), forbidden: ["corpusBleu"] });
  const attempt = examOf(notebook, "forbidden");
  expect(await attempt(forbidding("masks"))).toMatchObject({
    status: "error",
    message: expect.stringContaining("may not use"),
  });
  expect(await attempt(KIT.exercise("masks"))).toMatchObject({ status: "passed" });
  expect(await attempt(forbidding("heads"))).toMatchObject({ status: "error" });
});
