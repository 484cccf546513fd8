// The rules of docs/lateness.md, through the real command.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { mtlab, scratch } from "../../support/cli";
import { objectsOf } from "../reports/records";
import { commit, writeTree } from "./files";
import { cellOf, edited, lesson } from "./notebooks";

const BLANK = lesson("04-attention", "notebooks");
/** 15 points, and 13 without `masks`. */
const RIGHT = { "04-attention.ipynb": JSON.stringify(lesson()) };
const without = (...ids) => ({
  "04-attention.ipynb": JSON.stringify(
    edited((notebook) => ids.forEach((id) => (cellOf(notebook, id).source = cellOf(BLANK, id).source))),
  ),
});
const COURSE = `lessons: [4]
timeZone: Europe/Paris
late: { due: 2020-10-24T20:00+02:00, percentPerDay: 10 }
`;
const git = (cwd, ...args) =>
  execFileSync("git", ["-c", "user.name=s", "-c", "user.email=s@example.org", ...args], {
    cwd,
    stdio: "pipe",
    env: { ...process.env, GIT_COMMITTER_DATE: "2020-10-29T12:00Z" },
  });

function course(files = {}, text = COURSE) {
  const cwd = writeTree(scratch(), { "course.yaml": text, ...files });
  const grade = (...args) =>
    mtlab(["grade", "class", "--jobs", "1", ...args], { cwd, env: { MTLAB_SEED: "s" } });
  const rowsOf = (name) => objectsOf(fs.readFileSync(path.join(cwd, "grades", name)));
  const totals = () =>
    Object.fromEntries(rowsOf("grades.csv").map((row) => [row.student, Number(row.total)]));
  return { cwd, grade, rowsOf, totals, clone: (name) => path.join(cwd, "class", name) };
}

test("a commit counts when it brought the assignment's answers", () => {
  const { cwd, grade, rowsOf, totals, clone } = course();
  const [inTime, late] = ["2020-10-24T17:00Z", "2020-10-27T12:00Z"];
  const next = { "05-transformer.ipynb": JSON.stringify(lesson("05-transformer")) };
  const history = {
    "next-lesson": { [inTime]: RIGHT, [late]: next },
    feedback: { [inTime]: RIGHT, [late]: { "FEEDBACK.md": "Good." } },
    mended: { [inTime]: without("masks"), [late]: RIGHT },
    finished: { [inTime]: without("masks", "heads", "attention"), [late]: RIGHT },
    spoiled: { "2020-10-20T12:00Z": RIGHT, [inTime]: without("masks") },
    "clocks-back": { "2020-10-25T19:30+01:00": RIGHT },
    merged: { "2020-10-20T12:00Z": { "README.md": "" } },
    backdated: { [inTime]: without("masks") },
  };
  for (const [name, commits] of Object.entries(history))
    for (const [time, files] of Object.entries(commits)) commit(clone(name), time, files);
  git(clone("merged"), "checkout", "-qb", "work");
  commit(clone("merged"), inTime, RIGHT);
  git(clone("merged"), "checkout", "-q", "-");
  git(clone("merged"), "merge", "--no-ff", "-m", "Merge", "work");
  git(cwd, "clone", clone("finished"), clone("fetched"));
  git(clone("fetched"), "reset", "--hard", "HEAD~");
  expect(grade().status).toBe(0);
  const expected = {
    ...{ "next-lesson": 15, feedback: 15, mended: 13, finished: 10.5, spoiled: 13 },
    ...{ "clocks-back": 13.5, merged: 15, backdated: 13, fetched: 10.5 },
  };
  expect(totals()).toEqual(expected);

  commit(clone("backdated"), "2020-10-24T17:30Z", RIGHT);
  expect(grade().stderr).toMatch(/did not find count from that run.*: backdated/);
  expect(totals()).toEqual(expected);
  const lines = rowsOf("ledger.csv").filter(({ student }) => student === "backdated");
  expect(lines.map((line) => [line["time from"], line.counts])).toEqual([
    ["git", "yes"],
    ["absent from a run", ""],
  ]);

  git(cwd, "clone", "--depth=1", `file://${clone("feedback")}`, clone("shallow"));
  writeTree(cwd, { "times.csv": "student,time\nbackdated,2020-10-24T17:30Z" });
  expect(grade("--times", "times.csv").stderr).toMatch(/not known when .*: shallow\./);
  expect(totals().backdated).toBe(15);
});

test("Moodle's worksheet gives the times and extensions, and tells namesakes apart", () => {
  const folder = (id) => `class/Élève Un_${id}_assignsubmission_file/04-attention.ipynb`;
  const work = RIGHT["04-attention.ipynb"];
  const worksheet = `Identifier,Full name,Email address,Status,Grade,Maximum Grade,Last modified (submission)
Participant 7,Élève Un,a@example.org,"Submitted for grading - Extension granted until: Friday, 30 October 2020, 8:00 PM",,19.00,"Thursday, 29 October 2020, 5:00 PM"
Participant 8,Élève Un,b@example.org,Submitted for grading - 6 days 10 hours late,,19.00,"Saturday, 31 October 2020, 5:10 AM"
`;
  const { grade, rowsOf } = course({ [folder(7)]: work, [folder(8)]: work, "worksheet.csv": worksheet });
  expect(grade("--gradebook", "worksheet.csv").status).toBe(0);
  expect(rowsOf("gradebook.csv").map((row) => Number(row.Grade))).toEqual([15, 4.5]);
});

test("no gradebook is written until times are given, or said not to exist", () => {
  const work = RIGHT["04-attention.ipynb"];
  const { cwd, grade, rowsOf } = course({
    "class/one_1_901_a.ipynb": work,
    "class/two_LATE_2_902_a.ipynb": work,
    "class/three_LATE_3_903_a.ipynb": work,
    "export.csv": "Student,ID,SIS User ID,Section,mtlab (5)\nOne,1,,A,\nTwo,2,,A,\nThree,3,,A,\n",
    "times.csv": "student name,student id,submitted at\nOne,1,2020-10-24T10:00Z\nTwo,2,2020-10-27T10:00Z\n",
  });
  const first = grade("--gradebook", "export.csv", "--times", "times.csv");
  expect([first.status, fs.existsSync(path.join(cwd, "grades/gradebook.csv"))]).toEqual([1, false]);
  expect(first.stderr).toMatch(/No gradebook was written.*: three\./);
  writeTree(cwd, { "more.csv": "student,time\ntwo,2020-10-26 10:00" });
  expect(grade("--times", "more.csv", "--no-times").status).toBe(0);
  expect(grade("--gradebook", "export.csv").status).toBe(0);
  expect(rowsOf("gradebook.csv").map((row) => Number(row["mtlab (5)"]))).toEqual([15, 12, 13.5]);
  expect(rowsOf("ledger.csv").at(-1).time).toBe("2020-10-26T10:00:00.000+01:00");

  writeTree(cwd, { "submission 2/notebooks/a.ipynb": work });
  expect(mtlab(["grade", "submission 2"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Give --student NAME"),
  });
});

test("an unlocked lesson keeps what it had earned, and earns nothing more", () => {
  const first = { "01-tensors.ipynb": JSON.stringify(lesson("01-tensors")) };
  const { cwd, grade, totals, clone } = course({}, "lessons: [1, 4]");
  writeTree(clone("a"), without("masks"));
  writeTree(clone("b"), RIGHT);
  grade();
  writeTree(cwd, { "course.yaml": "lessons: [1, 4]\nunlocked: [4]" });
  writeTree(clone("a"), { ...RIGHT, ...first });
  expect(grade().status).toBe(0);
  expect(totals()).toEqual({ a: 13 + 12, b: 15 });
});
