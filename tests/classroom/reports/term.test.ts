// A term from graded records: groups, extensions, slip days, the trail and the totals.
import fs from "node:fs";
import path from "node:path";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { forAssignment } from "../../../lab/classroom/course/assignments";
import { loadCourseFile } from "../../../lab/classroom/course/course-file";
import { writeStudent } from "../../../lab/classroom/reports/hand-back";
import { totalTerm } from "../../../lab/classroom/reports/term";
import { scratch } from "../../support/cli";
import { COURSE, handBackRecords, objectsOf, record, result, withLate, written } from "./records";

let home, out, said;
beforeEach(() => {
  [home, said] = [scratch(), ""];
  out = path.join(home, "grades");
  vi.spyOn(console, "error").mockImplementation((line) => (said += `${line}\n`));
});

function file(name, text) {
  fs.writeFileSync(path.join(home, name), text);
  return path.join(home, name);
}
const read = (name) => fs.readFileSync(path.join(out, name));
const scoring = (student, score, more = {}) =>
  record(student, { tests: [{ ...result("masks", 10), score }], manual: [], ...more });
const byStudent = (grades) => Object.fromEntries(grades.map(({ student, total }) => [student, total]));
const totals = async (records, options, course = COURSE) =>
  byStudent(await handBackRecords(out, records, course, options));

describe("the term", () => {
  const TERM = `assignments:
  - { name: one, lessons: [1], due: 2030-03-01T12:00Z, weight: 20 }
  - { name: two, lessons: [2], due: 2030-04-01T12:00Z, weight: 60 }
  - { name: three, lessons: [3], due: 2030-05-01T12:00Z, weight: 20 }
late: { percentPerDay: 10, slipDays: 2 }
extensions: [{ student: B, assignment: one, due: 2030-03-05T12:00Z }]
excused: [{ student: d, assignment: one }]
`;
  async function gradeAssignment(name, records) {
    const courseFile = file("course.yaml", TERM);
    const course = forAssignment(loadCourseFile(courseFile), name);
    return byStudent(
      await handBackRecords(path.join(out, name), records, course, { noTimes: true }, courseFile),
    );
  }
  const at = (day) => ({ submittedAt: `2030-${day}T11:00:00Z` });

  test("spends slip days in order, after extensions, and counts missing work as 0", async () => {
    const first = [scoring("a", 10, at("03-02")), scoring("b", 10, at("03-08")), scoring("c", 5)];
    expect(await gradeAssignment("one", first)).toEqual({ a: 10, b: 9, c: 5 });
    const second = [scoring("A", 10, at("04-04")), scoring("b", 10, at("04-02")), scoring("d", 7)];
    expect(await gradeAssignment("two", second)).toEqual({ a: 8, b: 9, d: 7 });

    const gradebook = file("export.csv", "Name,Email,mtlab\na,,\nb,,\nc,,\nd,,\ne,,\n");
    expect(byStudent((await totalTerm([out], { gradebook })).totals)).toEqual({
      a: 85,
      b: 90,
      c: 12.5,
      d: 70,
      e: 0,
    });
    expect(objectsOf(read("term.csv")).slice(1, 4)).toMatchObject([
      { one: "90", slip_days: "2" },
      { two: "missing" },
      { one: "excused" },
    ]);
    expect(objectsOf(read("term-gradebook.csv")).map((row) => row.mtlab)).toEqual([
      "85",
      "90",
      "12.5",
      "70",
      "0",
    ]);
    expect(said).toMatch(/never handed in counts as 0[^]*Not graded yet.*: three/);

    fs.appendFileSync(path.join(out, "one/marks.csv"), "days-late,a,0,\n");
    expect(byStudent((await totalTerm([out], {})).totals).a).toBe(92.5);
    expect(said).toMatch(/two: these totals use marks or deadlines that are newer than the feedback of a/);
  });

  test.each([
    ["name: one, lessons: [2]", /two assignments are called "one"/],
    ["name: two, lessons: [1]", /lesson 1 is in one and in two/],
    ["name: two, lessons: [2], due: 2030-03-01", /assignments.1.due: expected a time with its zone/],
    ["name: ../two, lessons: [2]", /assignments.1.name/],
  ])("refuses a second assignment with %s", (second, message) => {
    const text = `assignments: [{ name: one, lessons: [1], weight: 1 }, { ${second}, weight: 1 }]`;
    expect(() => loadCourseFile(file("course.yaml", text))).toThrow(message);
  });
});

describe("groups", () => {
  test.each(["group,student\nx,a\nx,b\n", "Student 1;Student 2\r\nA;b\r\n"])(
    "of the sheet %j share a grade",
    async (text) => {
      const records = [scoring("a", 8), scoring("c", 3)];
      expect(await totals(records, { groups: file("pairs.csv", text) })).toEqual({ a: 8, b: 8, c: 3 });
      fs.appendFileSync(path.join(out, "marks.csv"), "masks,a,9,\nadjustment,b,-1,\n");
      expect(await totals(records)).toEqual({ a: 9, b: 8, c: 3 });
      expect(read("students/b/feedback.html").toString()).toContain("together with a");
    },
  );

  test("that name themselves count only as the course allows, and never change a third student's grade", async () => {
    const records = [
      scoring("a", 8, { partners: ["b"] }),
      scoring("c", 9, { partners: ["d"] }),
      scoring("d", 2),
    ];
    expect(await totals(records)).toEqual({ a: 8, c: 9, d: 2 });
    expect(await totals(records, {}, { ...COURSE, groupSize: 2 })).toEqual({ a: 8, b: 8, c: 9, d: 2 });
    expect(said).toMatch(/by its own word: a, b\.\nc names d as a partner, who does not get that grade/);
  });

  test("may name a partner whose own hand-in is blank", async () => {
    const blank = record("a", { tests: [result("masks", 10, "missing")], manual: [] });
    const records = [blank, scoring("b", 8, { partners: ["a"] })];
    expect(await totals(records, {}, { ...COURSE, groupSize: 2 })).toEqual({ a: 8, b: 8 });
  });

  test("that are named in a later commit don't share the late work of an earlier one", async () => {
    const course = { ...withLate({ due: "2030-03-01T12:00Z", percentPerDay: 10 }), groupSize: 2 };
    await totals([scoring("a", 10, { submittedAt: "2030-03-02T10:00:00.000Z" })], {}, course);
    const later = scoring("a", 10, { submittedAt: "2030-04-01T10:00:00.000Z", partners: ["b"] });
    expect(await totals([later], {}, course)).toEqual({ a: 9 });
  });

  const from = (system, name, id, score) => scoring(name, score, { lms: { system, name, id } });
  const filled = (column) => objectsOf(read("gradebook.csv")).map((row) => row[column]);

  test.each([
    ["by group", [from("moodle", "Group A", "13", 8), from("moodle", "Group B", "11", 3)]],
    [
      "by member",
      [from("moodle", "Group A-Student One", "11", 8), from("moodle", "Group B-Student Three", "13", 3)],
    ],
  ])("of Moodle's download %s fill their members' rows", async (_, records) => {
    const rows = ["11,Student One,Group A", "12,Student Two,Group A", "13,Student Three,Group B"];
    const text = `Identifier,Full name,Group,Grade,Maximum grade\n${rows.map((row) => `Participant ${row},,10.00\n`).join("")}`;
    await totals(records, { gradebook: file("worksheet.csv", text) });
    expect(filled("Grade")).toEqual(["8", "8", "3"]);
  });

  test("whose members are not known fill no row, although Moodle's number is some participant's", async () => {
    const text = "Identifier,Full name,Grade,Maximum grade\nParticipant 13,Student Three,,10.00\n";
    await totals([from("moodle", "Group A", "13", 8)], { gradebook: file("worksheet.csv", text) });
    expect(filled("Grade")).toEqual([""]);
  });

  test("of Canvas's download take their members from its export of the group set", async () => {
    const groups = file(
      "set.csv",
      'name,canvas_user_id,user_id,login_id,group_name\n"One, Student",11,,s1,Group A\n"Two, Student",12,,s2,Group A\n',
    );
    const gradebook = file(
      "export.csv",
      'Student,ID,SIS User ID,SIS Login ID,Section,Lab (8)\n"One, Student",11,,s1,A,\n"Two, Student",12,,s2,A,\n"Three, Student",13,,s3,A,\n',
    );
    await totals([from("canvas", "groupa", "12", 8)], { groups, gradebook });
    expect(filled("Lab (8)")).toEqual(["8", "8", ""]);
  });

  test("names that differ only in their vowel signs are different people", async () => {
    await totals([scoring("दी-पा", 8)], { gradebook: file("list.csv", "Name,Grade\nदापा,\nदीपा,\n") });
    expect(filled("Grade")).toEqual(["", "8"]);
  });
});

describe("a regrade", () => {
  const sheet = (rows) => ({ marks: [file("old.csv", `question,student,mark,comment,marker\n${rows}\n`)] });

  test("lists whose grade moved and why, and keeps the list", async () => {
    await totals([record("a"), record("b")]);
    await totals([record("a"), record("b")], sheet("why,a,2,,ta-1"));
    await totals([
      record("a"),
      record("b", { tests: [result("masks", 6), result("attention", 4)], fingerprint: "0-1" }),
    ]);
    expect(objectsOf(read("changes.csv"))).toMatchObject([
      { student: "a", from: "6", to: "8", why: "why – → 2 (marked by ta-1)" },
      { student: "b", from: "6", to: "10", why: "attention 0 → 4 (a new submission)" },
    ]);
    expect(said).toContain("b: 6 → 10");
  });

  test("is not undone by an old sheet, and no mark comes under another's comment", async () => {
    await totals([record("a")], sheet("why,a,2,Right after all.,lead"));
    expect(await totals([record("a")], sheet("why,a,0,,ta-1"))).toEqual({ a: 8 });
    expect(said).toMatch(/Conflict: a, why: kept 2, "Right after all." \(by lead.*, and not 0 \(by ta-1/);
    expect(await totals([record("a")], { ...sheet("why,a,0,,ta-1"), replaceMarks: true })).toEqual({ a: 6 });
    expect(objectsOf(read("marks.csv"))[1]).toMatchObject({ mark: "0", comment: "", marker: "ta-1" });
  });

  test("that a refused row stops leaves the feedback as grades.csv has it", async () => {
    await totals([record("a")], sheet("why,a,2,Good.,"));
    const [before, again] = [read("students/a/feedback.html"), record("a", { tests: [] })];
    writeStudent(out, again, COURSE);
    await expect(totals([again], sheet("adjustment,a,x,,"))).rejects.toThrow("not a number");
    expect(read("students/a/feedback.html")).toEqual(before);
  });

  test("asks whether a renamed folder is the same student's, and then counts it once, with its marks", async () => {
    const named = (student) => record(student, { origin: file(student, "") });
    await totals([named("a")], sheet("why,a,2,,"));
    fs.rmSync(path.join(home, "a"));
    expect(await totals([named("a-new")])).toEqual({ a: 8 });
    expect(said).toMatch(/These names wait[^]*a-new: has the same work as a, which is gone/);
    fs.writeFileSync(
      path.join(out, "matches.csv"),
      read("matches.csv").toString().replace("a-new,", "a-new,a"),
    );
    said = "";
    expect(await totals([named("a-new")])).toEqual({ a: 8 });
    expect(said).not.toContain("wait");
  });

  test("shows marks and comments for a submission that could not be read", async () => {
    await totals(
      [record("a", { refused: "It is empty.", manual: [written("")] })],
      sheet("why,a,1,Sent by mail.,"),
    );
    expect(read("students/a/feedback.html").toString()).toMatch(/1 \/ 2[^]*Sent by mail\./);
  });
});

test("feedback typesets a student's Markdown and TeX, and the histogram starts at 0", async () => {
  const answer = "**Bold**, $\\sqrt{d}$, $\\nothing$, $5 and $6 ![](x.png) [link](javascript:x) <b>";
  await totals([record("a", { manual: [written(answer)] }), scoring("b", 0)]);
  const [shown] = /<blockquote[^]*<\/blockquote>/.exec(read("students/a/feedback.html").toString());
  expect(shown).toMatch(
    /<strong>Bold<\/strong>, <math.*<msqrt>.*<code>\$\\nothing\$<\/code>, \$5 and \$6.*&lt;b&gt;/,
  );
  expect(shown).not.toMatch(/<img|href="javascript/);
  expect(read("report.html").toString()).toContain('["0–1","1–2"');
});
