import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { afterEach, describe, expect, test, vi } from "vitest";
import {
  formatCourseFile,
  isGraded,
  loadCourseFile,
  modelPoints,
  pointsFor,
} from "../../../lab/classroom/course/course-file";
import { narrowToRelease, stamp } from "../../../lab/classroom/course/release-stamp";
import { courseSeed } from "../../../lab/classroom/course/seed";
import { ROOT, scratch } from "../../support/cli";
import { KIT } from "../../support/catalog";

const file = path.join(scratch(), "course.yaml");
function load(content) {
  fs.writeFileSync(file, content);
  return loadCourseFile(file);
}
const defaults = load("");

test("by default every lesson but the electives is graded, and a file changes only what it names", () => {
  expect(defaults.lessons).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
  const electives = KIT.lessons.filter(({ isElective }) => isElective).map(({ number }) => number);
  expect(load(`lessons: [all, ${electives}]`).lessons).toEqual(KIT.lessons.map(({ number }) => number));
  const course = load(
    "lessons: [5, 4]\nunlocked: [4]\npoints:\n  masks: 0\ntargets:\n  beam-bleu: { points: 9 }\n",
  );
  expect([4, "05-transformer", 7].map((lesson) => isGraded(course, lesson))).toEqual([false, true, false]);
  expect([pointsFor(course, "masks", 2), pointsFor(course, "constructor", 2)]).toEqual([0, 2]);
  expect(course.targets).toEqual({
    ...defaults.targets,
    "beam-bleu": { ...defaults.targets["beam-bleu"], points: 9 },
  });
  expect(load(formatCourseFile(course))).toEqual(course);
});

test("the example on the instructors' page is valid", () => {
  const [, example] = /```yaml\n(.*?)```/s.exec(
    fs.readFileSync(path.join(ROOT, "docs/instructors.md"), "utf8"),
  );
  expect(load(example).late.percentPerDay).toBe(10);
});

test("a model earns the highest threshold that it reaches", () => {
  const course = load("model:\n  thresholds: [{ bleu: 20, points: 8 }, { bleu: 10, points: 3 }]");
  expect([9.9, 10, 19.9, 20, Infinity].map((bleu) => modelPoints(course, bleu))).toEqual([0, 3, 3, 8, 8]);
});

test("a file as people type and save it means the same", () => {
  const clean = load(
    "title: Été\nlessons: [4, 5]\nlate:\n  due: 2030-03-01T23:59:00+01:00\n  percentPerDay: 2.5\n",
  );
  const typed =
    "\ufefftitle: “Été”\r\nlessons: 4,5\r\nlate:\r\n\u00a0\u00a0due: 2030-03-01 23:59 +01:00\r\n  percentPerDay: 2,5 %";
  expect(load(Buffer.from(typed.normalize("NFD"), "utf16le"))).toEqual(clean);
});

test.each([
  ["version: 2", "newer mtlab"],
  ["lesson: [4]", 'Unrecognized key: "lesson"'],
  ["lessons: [4, 99]", "there is no lesson 99"],
  ["lessons: []", "at least one lesson"],
  ["points: { maks: 1 }", 'nothing has the id "maks"'],
  ["points: { masks: -1 }", "points.masks"],
  ["points:\n  masks: 1,000", "points.masks"],
  ["points: { beam-bleu: 1 }", 'under "targets"'],
  ["late: { due: 2030-03-01T23:59 }", "with its zone"],
  ["late: { due: 01/03/2030 }", "with its zone"],
  ["runInOrder: maybe", "true or false"],
  ["late:\n\tdue: null", "line 2"],
  ["title: a\ntitle: b", "unique"],
  ["- 1", "not a valid course file"],
])("%j is refused with its cause", (text, cause) => expect(() => load(text)).toThrow(cause));

test("a target is worth what the course file says", () => {
  expect(pointsFor(load("targets: { beam-bleu: { points: 12 } }"), "beam-bleu", 5)).toBe(12);
});

test("a stamp takes lessons away and can add none", () => {
  const course = { ...defaults, lessons: [4, 5, 7] };
  const stamped = stamp({}, { ...defaults, lessons: [4, 5, 8], unlocked: [4] });
  expect(narrowToRelease(course, [{}, stamped]).lessons).toEqual([5]);
  expect(narrowToRelease(course, [{ metadata: { mtlab_release: { lessons: "all" } } }])).toEqual(course);
});

describe("the seed", () => {
  afterEach(() => vi.unstubAllEnvs());

  test("is made once, even by shards that start together, and differs between instructors", async () => {
    const script = `require("./dist/lab/shared/node/install-host"); console.log(require("./dist/lab/classroom/course/seed.js").courseSeed())`;
    const seedIn = async (home) => {
      const env = { ...process.env, MTLAB_HOME: home, MTLAB_SEED: "" };
      return (await promisify(execFile)(process.execPath, ["-e", script], { cwd: ROOT, env })).stdout;
    };
    const home = path.join(scratch(), "new");
    const [other, ...seeds] = await Promise.all([scratch(), home, home, home].map(seedIn));
    expect(other).toMatch(/^[0-9a-f]{32}\n$/);
    expect(seeds).toEqual(Array(3).fill(fs.readFileSync(path.join(home, "seed"), "utf8")));
    expect(seeds[0]).not.toBe(other);
  });

  test("can be given by MTLAB_SEED, and then nothing is written", () => {
    const home = scratch();
    vi.stubEnv("MTLAB_HOME", home);
    vi.stubEnv("MTLAB_SEED", "a secret\n");
    expect([courseSeed(), fs.readdirSync(home)]).toEqual(["a secret", []]);
  });
});
