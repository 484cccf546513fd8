import fc from "fast-check";
import { expect, test } from "vitest";
import { answerIdOf } from "../../../lab/classroom/marks/answer-id";
import { KIT } from "../../support/catalog";
import { classMaximum, finalGrade } from "../../../lab/classroom/records/final-grade";
import { gradescopeResults } from "../../../lab/classroom/reports/gradescope-results";
import { COURSE, model, record, result, withLate, written } from "./records";

const marksOf = (marks) =>
  new Map(Object.entries(marks).map(([item, mark]) => [item, { mark, comment: "" }]));

test("marks and overrides add up, and a blank answer needs no mark", () => {
  const graded = record("student-001", {
    model: model(9),
    manual: [written("Because."), written("", "other")],
  });
  expect(finalGrade(graded, COURSE)).toMatchObject({ total: 10, maxTotal: 24, unmarked: 1 });
  const final = finalGrade(graded, COURSE, marksOf({ why: 1.5, attention: 3, model: 5, adjustment: -2 }));
  expect(final).toMatchObject({ score: 9, total: 13.5, unmarked: 0 });
  expect(final.tests[1].message).toBe("The scores are not scaled.\nYour instructor set this score.");
});

test("one edited release doesn't move the class's maximum", () => {
  const short = record("student-003", { tests: [result("masks", 6)] });
  const grades = [record("student-001"), record("student-002"), short].map((one) => finalGrade(one, COURSE));
  expect(classMaximum(grades)).toBe(12);
});

test("Gradescope's score is the total and the sum of its tests, and is never negative", () => {
  const hundredths = (min, max) => fc.integer({ min: min * 100, max: max * 100 }).map((n) => n / 100);
  const marks = fc.record({
    why: hundredths(0, 2),
    masks: hundredths(0, 6),
    adjustment: hundredths(-20, 20),
  });
  const property = fc.property(marks, fc.nat(20), (given, daysLate) => {
    const grade = finalGrade(record("student-001"), withLate({ percentPerDay: 7 }), marksOf(given), {
      daysLate,
    });
    const { score, tests } = gradescopeResults(grade);
    expect(score).toBe(grade.total);
    expect(score).toBeGreaterThanOrEqual(0);
    expect(tests.reduce((sum, one) => sum + one.score, 0)).toBeCloseTo(score, 6);
  });
  fc.assert(property, { seed: 1 });
});

test("an override's answer is the student's own lines, so a correction of ours leaves it standing", () => {
  const { stub } = KIT.exercise("split-words");
  const old = stub.replace("const WORD =", "const WORD = /faulty/ ||");
  const catalog = { ...KIT, file: () => ({ cells: { "split-words": [old, stub] } }) };
  const idOf = (given, own) => {
    const code = given.replace(/return todo.*/, own);
    return answerIdOf(
      record("a", { tests: [result("split-words", 2, "failed", { code })] }),
      "split-words",
      catalog,
    );
  };
  expect(old).not.toBe(stub);
  expect(idOf(old, "return [];")).toBe(idOf(stub, "return [];"));
  expect(idOf(stub, "return [];")).not.toBe(idOf(stub, "return [text];"));
});
