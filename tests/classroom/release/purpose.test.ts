import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { upToAssignment } from "../../../lab/classroom/course/assignments";
import { formatCourseFile, loadCourseFile } from "../../../lab/classroom/course/course-file";
import { recall } from "../../../lab/classroom/release/purpose";
import { RECEIPT, writeCopy } from "../../../lab/classroom/release/write-copy";
import { mtlab, ROOT, scratch } from "../../support/cli";
import { writeTree } from "../grade/files";

const home = writeTree(scratch(), {
  "term.yaml": `assignments:
  - { name: subwords, lessons: [1, 2, 3], weight: 1 }
  - { name: model, lessons: [4, 5], weight: 1 }
  - { name: search, lessons: [7], weight: 1 }`,
  "short.yaml": "lessons: [1, 2]",
});
const term = path.join(home, "term.yaml");
const short = path.join(home, "short.yaml");
const again = (out, given = {}) => recall(out, given, loadCourseFile(given.course)).options;

/** A folder with only those files of a release that say what it is. */
function released(given, names = ["lab/bin/mtlab.js"]) {
  const out = scratch();
  const base = loadCourseFile(given.course);
  const course = { ...base, lessons: given.lessons ?? base.lessons, unlocked: given.unlock ?? [] };
  const settings = formatCourseFile(
    given.assignment ? upToAssignment(course, given.assignment).course : course,
  );
  const files = [["course.yaml", Buffer.from(settings)], ...names.map((name) => [name, Buffer.from("")])];
  writeCopy(out, new Map(files), recall(out, given, base).purpose);
  return out;
}

const RECEIPTS = {
  "this version's receipt": () => {},
  "a receipt of version 1": (file) =>
    fs.writeFileSync(file, JSON.stringify({ version: 1, files: JSON.parse(fs.readFileSync(file)).files })),
  "no receipt": (file) => fs.rmSync(file),
};

test.each(Object.entries(RECEIPTS))("with %s, a folder keeps to what it is for", (_, age) => {
  const ofTerm = released({ course: term, assignment: "model", unlock: [1] });
  const chosen = released({ lessons: [5, 7], unlock: [5] });
  const ofShort = released({ course: short });
  for (const out of [ofTerm, chosen, ofShort]) age(path.join(out, RECEIPT));

  expect(again(ofTerm, { course: term })).toMatchObject({ assignment: "model", unlock: [1] });
  expect(again(ofTerm, { course: term, assignment: "search" }).assignment).toBe("search");
  expect(() => again(ofTerm, { course: term, assignment: "subwords" })).toThrow('already holds "model"');
  expect(() => again(ofTerm)).toThrow("Name its course file");
  expect(() => again(ofTerm, { course: short })).toThrow('is for the assignment "model"');
  expect(again(ofTerm, { reset: true }).assignment).toBeUndefined();

  expect(again(chosen)).toMatchObject({ lessons: [5, 7], unlock: [5] });
  expect(again(chosen, { unlock: [7] })).toMatchObject({ lessons: [5, 7], unlock: [5, 7] });
  expect(() => again(ofShort, { course: term })).toThrow("--assignment: subwords, model, search");

  // The defaults have more lessons.
  if (age === RECEIPTS["this version's receipt"])
    expect(() => again(ofShort)).toThrow("Name its course file");
  else expect(again(ofShort).lessons).toEqual([1, 2]);
});

test("a new folder gets the whole term if no assignment is named", () => {
  expect(again(scratch(), { course: term }).assignment).toBe("search");
});

test("a folder that the second release wrote stays its assignment, and gets a receipt that says so", () => {
  const fixtures = path.join(ROOT, "tests/fixtures/v2");
  const out = scratch();
  fs.cpSync(path.join(fixtures, "handout"), out, { recursive: true });
  expect(mtlab(["release", out])).toMatchObject({ status: 2, stderr: expect.stringContaining("--course") });

  expect(mtlab(["release", out], { cwd: path.join(fixtures, "term") }).stderr).toBe("");
  expect(fs.readdirSync(path.join(out, "notebooks")).map((name) => parseInt(name))).toEqual([1]);
  const { version, purpose } = JSON.parse(fs.readFileSync(path.join(out, RECEIPT)));
  expect([version, purpose]).toEqual([
    2,
    { course: expect.stringMatching(/^[\da-f]{16}$/), assignment: "tensors" },
  ]);
});

test("a folder keeps its kind", () => {
  expect(again(released({}, ["kit/index.json"])).site).toBe(true);
  expect(() => again(released({}, ["kit/index.json", "files/data/tatoeba/train.fr"]))).toThrow("--corpus");
  expect(() => again(released({}), { site: true })).toThrow("not a site");
  expect(again(released({}, ["lab/bin/mtlab.js", ".github/workflows/classroom.yml"])).github).toBe(true);
});

test("a release that no longer says what it holds is refused", () => {
  expect(() => again(writeTree(scratch(), { "lab/bin/mtlab.js": "" }))).toThrow("--reset");
});
