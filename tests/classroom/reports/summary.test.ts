import { expect, test } from "vitest";
import { finalGrade } from "../../../lab/classroom/records/final-grade";
import { summarize } from "../../../lab/classroom/reports/summary";
import { record, withLate } from "./records";

const records = [record("student-001"), record("student-002", { late: true })];

test("the terminal shows each total, and the parts that make it", () => {
  const marks = new Map(Object.entries({ why: { mark: 1.5 }, adjustment: { mark: 1 } }));
  const course = withLate({ percentPerDay: 10 });
  expect(
    summarize([
      finalGrade(records[0], course, marks),
      finalGrade(records[1], course, undefined, { daysLate: 1 }),
    ]),
  ).toEqual([
    "student       total  exercises  written  late  adjustment",
    "student-001  8.5/12       6/10    1.5/2                +1",
    "student-002  5.4/12       6/10      0/2  -0.6              days late: 1; 1 to mark",
  ]);
});

test("a shard, which has no totals yet, shows none", () => {
  expect(summarize(records)).toEqual([
    "student      exercises",
    "student-001       6/10",
    "student-002       6/10  late",
  ]);
});
