// The real command, run again from another folder or with another seed.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { mtlab, ROOT, scratch } from "../../support/cli";
import { writeTree } from "../grade/files";

const home = writeTree(scratch(), {
  "course.yaml": "lessons: [4]\nlate: { percentPerDay: 10 }\n",
  "class/student-001/a.ipynb": "",
});
const [course, out, elsewhere] = [path.join(home, "course.yaml"), path.join(home, "grades"), scratch()];
const run = (cwd, args, seed = "2027") =>
  mtlab(["grade", ...args], { cwd, env: { MTLAB_SEED: seed, MTLAB_HOME: elsewhere } });
// A shard of one hands nothing back, which is most of what a small run costs.
const grade = (cwd, flags = [], seed = undefined) =>
  run(cwd, [path.join(home, "class"), "--out", out, "--shard", "1/1", ...flags], seed);

test("a run names its course file, and stops if that was left behind", () => {
  expect(grade(home).stderr).toContain(`Course file: ${course}.`);
  expect(grade(elsewhere)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`was graded with the course file ${course}`),
  });
  const again = grade(home).stderr;
  expect(again).toContain("not graded again: 1");
  expect(again).not.toContain("Every submission");
});

test("a merge that lacks its shards' course file says so", () => {
  const { status, stderr } = run(elsewhere, ["--merge", out]);
  expect([status, stderr]).toEqual([0, expect.stringContaining(`The shards were graded with ${course}`)]);
});

test("a forgotten seed is given as the reason for grading again, and is not stored", () => {
  expect(fs.readFileSync(path.join(out, "settings.json"), "utf8")).not.toContain('"2027"');
  expect(grade(home, [], "").stderr.match(/Every submission.*/g)).toEqual([
    expect.stringContaining("the seed came from MTLAB_SEED, and now another comes from"),
  ]);
});

test("the defaults can be asked for", () => {
  const { status, stderr } = grade(elsewhere, ["--course", path.join(ROOT, "data/course.yaml")], "");
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(/Course file: none.*\n.*since the course file/),
  ]);
});

test("a seed in the course file gets a pointer, and a file's encoding is remarked on once", () => {
  const cwd = writeTree(scratch(), { "course.yaml": Buffer.from("title: Été\nseed: 2027\n", "latin1") });
  expect(grade(cwd).stderr).toMatch(/can't hold the seed.*MTLAB_SEED/);
  writeTree(cwd, { "course.yaml": Buffer.from("title: Été\nlessons: [4]\n", "latin1") });
  expect(grade(cwd).stderr.match(/is not UTF-8/g)).toHaveLength(1);
});

test("settings from a newer mtlab get a message", () => {
  fs.writeFileSync(path.join(out, "settings.json"), '{ "version": 3 }');
  expect(grade(home)).toMatchObject({ status: 1, stderr: expect.stringContaining("Update mtlab") });
});
