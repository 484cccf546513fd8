// Quizzes and exams, in a term's totals and in the class report.
import fs from "node:fs";
import path from "node:path";
import { beforeEach, expect, test, vi } from "vitest";
import { forAssignment, withoutPrivate } from "../../../lab/classroom/course/assignments";
import { loadCourseFile } from "../../../lab/classroom/course/course-file";
import { writeSettings } from "../../../lab/classroom/records/grades-folder";
import { totalTerm } from "../../../lab/classroom/reports/term";
import { scratch } from "../../support/cli";
import { writeTree } from "../grade/files";
import { quizFolder } from "../quiz/folder";
import { handBackRecords, objectsOf, record, result } from "./records";

let home, said;
const at = (name) => path.join(home, name);
const read = (name) => fs.readFileSync(at(name), "utf8");
const setScores = (entry, more = "") =>
  writeTree(home, {
    "course.yaml": `assignments: [{ name: one, lessons: [4], weight: 1 }]\nscores: [{ ${entry} }]\n${more}`,
  });
const EXAM = "name: exam, from: exam.csv, weight: 3, outOf: 20";

/** Everyone has full marks for the homework. */
function grade() {
  const records = ["a", "b", "c"].map((name) => record(name, { tests: [result("masks", 10)], manual: [] }));
  const course = forAssignment(loadCourseFile(at("course.yaml")), "one");
  return handBackRecords(at("grades/one"), records, course, {}, at("course.yaml"));
}

async function totals(exam, options = {}) {
  if (exam) writeTree(home, { "exam.csv": exam });
  const run = await totalTerm([at("grades")], options);
  return Object.fromEntries(run.totals.map(({ student, total }) => [student, total]));
}

beforeEach(async () => {
  [home, said] = [scratch(), ""];
  vi.spyOn(console, "error").mockImplementation((line) => (said += `${line}\n`));
  setScores(EXAM);
  await grade();
});

test("a column is weighed, and whoever has no score has no total, in the gradebook either", async () => {
  expect(await totals()).toEqual({ a: 100, b: 100, c: 100 });
  expect(said).toMatch(/exam is left out of the totals: .*does not exist/);

  writeTree(home, { "export.csv": "Name,mtlab\na,\nb,\nc,\n" });
  const exam = "Name;Exam\nA;10,0\nb;absent\nc;\n";
  expect(await totals(exam, { gradebook: at("export.csv") })).toEqual({ a: 62.5, b: 25, c: undefined });
  expect(objectsOf(fs.readFileSync(at("grades/term.csv"))).map((row) => row.exam)).toEqual([
    "50",
    "missing",
    "no score",
  ]);
  expect(read("grades/term-gradebook.csv")).toBe("Name,mtlab\na,62.5\nb,25\nc,\n");
  expect(said).toMatch(/exam: counts as 0 for b,[^]*no score for c, who get no total/);

  setScores(EXAM, "excused: [{ student: c, assignment: exam }]");
  expect(await totals("Name,Exam\na,50 %\nb,EX\n")).toEqual({ a: 62.5, b: 100, c: 100 });
});

test("Canvas's export says what a column is out of", async () => {
  setScores("name: exam, from: exam.csv, weight: 1, column: final");
  const header =
    "Student,ID,SIS User ID,SIS Login ID,Section,Final (7),Final Score\nPoints Possible,,,,,40,(read only)\n";
  expect(await totals(`${header}"One, Student",1,,a,A,10,99\n`)).toMatchObject({ a: 62.5 });
});

test("nobody gets a 0 while a row that may be theirs waits", async () => {
  setScores(`${EXAM}, missingIsZero: true`);
  expect(await totals("Name,Exam\nbee,20\n")).toEqual({ a: undefined, b: undefined, c: undefined });
  expect(await totals("Name,Exam\na,20\nbee,20\n")).toEqual({ a: 100, b: undefined, c: undefined });
  expect(said).toContain("bee: fits nobody");
  writeTree(home, { "grades/matches.csv": read("grades/matches.csv").replace("bee,", "bee,b") });
  expect(await totals()).toEqual({ a: 100, b: 100, c: 25 });
});

test.each([
  [EXAM, "Name,Exam\na,ill\n", /row 2: "ill" is not a number/],
  [EXAM, "Name,Exam\na,21\n", /row 2: 21 is not between 0 and 20/],
  [EXAM, "Name,Exam\na,1\nA,2\n", /two scores for a/],
  [EXAM, "Name,Exam 1,Exam 2\na,1,2\n", /2 columns like "exam"[^]*Exam 1\n {2}Exam 2/],
  ["name: exam, from: exam.csv, weight: 1", "Name,Exam\na,1\n", /give it an "outOf"/],
  ["name: exam, from: grades, weight: 1", "", /holds no quiz/],
  ["name: One, from: exam.csv, weight: 1", "", /"One" is taken/],
])("{ %s } with %j is refused, and nothing is written", async (entry, exam, message) => {
  setScores(entry);
  await expect(totals(exam)).rejects.toThrow(message);
  expect(fs.existsSync(at("grades/term.csv"))).toBe(false);
});

test("a marked quiz stands beside the homework, changes no grade, and counts in the term once it is listed", async () => {
  const before = read("grades/one/grades.csv");
  quizFolder(at("quiz"), ["a", "b", "c"]);
  writeSettings(at("grades/one"), { quizzes: ["../../quiz"] });
  const mark = (rows) => writeTree(home, { "quiz/answers.csv": `student,sheet,q1,q2\n${rows}` });
  mark("a,QZ0,b,wrong\nb,QZ1,A,right\nc,QZ2,B,\n");
  await grade();
  const rows = read("grades/one/report.html")
    .replace(/<\/td>/g, "|")
    .replace(/<[^>]*>/g, "");
  expect(rows).toContain("Masks masks|100%|50%|1 of 2|–|");
  expect(rows).toContain("a|100%|50%|1 of 2|attention|\nb|100%|50%|1 of 2|masks|\nc|100%|no score|");
  expect(read("grades/one/grades.csv")).toBe(before);

  setScores("name: quiz, from: quiz, weight: 1, missingIsZero: true");
  expect(await totals()).toEqual({ a: 75, b: 75, c: undefined });
  expect(withoutPrivate(loadCourseFile(at("course.yaml"))).scores).toEqual([]);

  mark("a,QZ0,D,right\n");
  await expect(totals()).rejects.toThrow(/row 2, q1: "D" is none of A, B, C, right/);
  mark("a,QZ1,B,right\n");
  await grade();
  expect(said).toMatch(/The report is without quiz\. .*no sheet "QZ1" for "a"/);
});
