import fc from "fast-check";
import fs from "node:fs";
import path from "node:path";
import { expect, test, vi } from "vitest";
import { forAssignment } from "../../../lab/classroom/course/assignments";
import { loadCourseFile } from "../../../lab/classroom/course/course-file";
import { totalTerm } from "../../../lab/classroom/reports/term";
import { someNames } from "../../../lab/classroom/roster/person";
import { readList } from "../../../lab/classroom/roster/list";
import { decodeTable } from "../../../lab/shared/node/csv";
import { scratch } from "../../support/cli";
import { writeTree } from "../grade/files";
import { handBackRecords, objectsOf, record, result, withLate, written } from "../reports/records";

// The class report is slow to draw, and is no part of a roster.
vi.mock("../../../lab/classroom/reports/class-report", () => ({
  reportPage: () => "",
  leaderboardPage: () => undefined,
}));

const worth = (points, student, lms) =>
  record(student, { lms, manual: [], tests: [{ ...result("masks", 10), score: points }] });

function term(files) {
  const home = writeTree(scratch(), {
    "course.yaml":
      "assignments: [{ name: one, lessons: [1], weight: 1 }, { name: two, lessons: [4], weight: 1 }]",
    ...files,
  });
  const at = (name) => path.join(home, name);
  const said = vi.spyOn(console, "error").mockImplementation(() => {});
  const grade = (name, records, options) =>
    handBackRecords(
      at(`grades/${name}`),
      records,
      forAssignment(loadCourseFile(at("course.yaml")), name),
      options,
    );
  async function totals(options) {
    said.mockClear();
    const run = await totalTerm([at("grades")], { course: at("course.yaml"), ...options });
    return Object.fromEntries(run.totals.map(({ student, total }) => [student, total]));
  }
  const match = (name, id) =>
    fs.writeFileSync(
      at("grades/matches.csv"),
      fs
        .readFileSync(at("grades/matches.csv"), "utf8")
        .replace(new RegExp(`^${name},[^,]*`, "m"), `${name},${id}`),
    );
  return { at, grade, totals, match, said: () => said.mock.calls.join("\n") };
}

test("a plain list is read in any column order", () => {
  const columns = [
    ["ID", "007"],
    ["First name", "Élève"],
    ["Last name", "Un"],
    ["Email", "un@example.org"],
    ["GitHub", "un-codes"],
    ["Section", "A"],
  ];
  fc.assert(
    fc.property(fc.shuffledSubarray(columns, { minLength: columns.length }), (order) => {
      const text = [0, 1].map((row) => order.map((column) => column[row])).join("\n");
      const [{ person }] = readList(decodeTable(Buffer.from(text), "list"), true).rows;
      expect(person).toEqual({ id: "007", name: "Élève Un", email: "un@example.org", also: ["un-codes"] });
    }),
    { seed: 24 },
  );
});

test("Moodle's namesakes keep their own work, under the new numbers of each assignment", async () => {
  const sheet = (a, b) =>
    `Identifier,Full name,Email address,Grade\nParticipant ${a},Élève Un,a@example.org,\nParticipant ${b},Élève Un,b@example.org,`;
  const { at, grade, totals } = term({ "one.csv": sheet(1, 2), "two.csv": sheet(9, 8) });
  const from = (id, points) => worth(points, `Élève Un (${id})`, { system: "moodle", id, name: "Élève Un" });
  await grade("one", [from("1", 10), from("2", 2)], { gradebook: at("one.csv") });
  await grade("two", [from("8", 4), from("9", 8)], { gradebook: at("two.csv") });
  expect(Object.values(await totals())).toEqual([90, 30]);
});

test("what fits nobody or several waits, and the instructor's match holds", async () => {
  const { at, grade, totals, match, said } = term({
    "list.csv": "id,name,login\ns1,Élève Un,un\ns2,Élève Un,autre\ns3,Élève Trois,trois",
  });
  const records = [worth(10, "Élève Un"), worth(8, "autre"), worth(6, "xyz"), worth(4, "test")];
  await grade("one", records, { roster: at("list.csv") });
  expect(await totals()).toEqual({ s1: 0, s2: 80, s3: 0 });
  expect(said()).toMatch(/xyz: fits nobody[^]*Élève Un: fits s1, s2\n/);

  match("Élève Un", "s1");
  match("xyz", "s3");
  match("test", "nobody");
  await grade("two", [worth(2, "xyz")]);
  expect(await totals()).toEqual({ s1: 50, s2: 40, s3: 40 });
  expect(said()).not.toContain("wait");
  match("xyz", "new");
  expect(await totals()).toEqual({ s1: 50, s2: 40, s3: 0, xyz: 40 });
});

test("an extension and a mark may spell one student differently, and an extension never shortens the time", async () => {
  const out = writeTree(scratch(), {
    "list.csv": 'name,login\n"Un, Élève",eun\n"Deux, Élève",edeux',
    "marks.csv": "question,student,mark,comment\nadjustment,Eleve Un,-1,",
  });
  const extensions = [
    { student: "eun", due: "2030-03-09T12:00Z" },
    { student: "edeux", due: "2030-03-02T12:00Z" },
  ];
  const course = { ...withLate({ due: "2030-03-05T12:00Z", percentPerDay: 10 }), extensions };
  const records = [
    record("eun", { submittedAt: "2030-03-08T12:00:00.000Z" }),
    record("edeux", { submittedAt: "2030-03-04T12:00:00.000Z" }),
  ];
  const grades = await handBackRecords(out, records, course, { roster: path.join(out, "list.csv") });
  expect(grades.map(({ total }) => total)).toEqual([6, 5]);
  expect(someNames(grades.map(({ student }) => student))).toBe("Deux, Élève; Un, Élève");
});

test("a class is in alphabetical order, and a student hears of written answers that came too late", async () => {
  const [out, course] = [scratch(), withLate({ due: "2030-03-05T12:00Z", percentPerDay: 10 })];
  const first = ["Fin", "Élève"].map((name) => record(name, { submittedAt: "2030-03-04T12:00:00.000Z" }));
  await handBackRecords(out, first, course);
  const late = record("Élève", { submittedAt: "2030-03-06T12:00:00.000Z", manual: [written("Better.")] });
  expect(await handBackRecords(out, [late], course)).toMatchObject([
    { student: "Élève", daysLate: 0, notes: [expect.stringMatching(/new answers to why\.$/)] },
    { student: "Fin", notes: [] },
  ]);
});

test("EX in an assignment's column excuses from it, and EX in the total's column stays", async () => {
  const { at, grade, totals } = term({
    "export.csv": "Student,ID,SIS User ID,Section,One (1),Total (2)\na,1,,A,EX,\nb,2,,A,,EX\nc,3,,A,,",
  });
  await grade("one", [worth(10, "b"), worth(10, "c")]);
  await grade("two", [worth(8, "a"), worth(8, "b")]);
  expect(await totals({ gradebook: at("export.csv"), gradebookColumn: "Total" })).toEqual({
    a: 80,
    b: 90,
    c: 50,
  });
  const rows = objectsOf(fs.readFileSync(at("grades/term-gradebook.csv")));
  expect(rows.map((row) => row["Total (2)"])).toEqual(["80", "EX", "50"]);
});

test("a student whose address has changed gets no half total in the gradebook", async () => {
  const sheet = (email) => `Identifier,Full name,Email address,Grade\nParticipant 1,Élève Un,${email},`;
  const { at, grade, totals } = term({
    "one.csv": sheet("old@example.org"),
    "two.csv": sheet("new@example.org"),
    "export.csv": "name,email\nÉlève Un,new@example.org",
  });
  const work = worth(10, "Élève Un", { system: "moodle", id: "1", name: "Élève Un" });
  for (const name of ["one", "two"]) await grade(name, [work], { gradebook: at(`${name}.csv`) });
  await totals({ gradebook: at("export.csv") });
  expect(objectsOf(fs.readFileSync(at("grades/term-gradebook.csv"))).map((row) => row.mtlab)).toEqual([""]);
});
