// What users stored with the second release must open in every later one. Never regenerate these files.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { objectsOf } from "./classroom/reports/records";
import { readOwnModel } from "../lab/storage/model-files";
import { mtlab, ROOT, scratch } from "./support/cli";

const inV2 = (name) => path.join(ROOT, "tests/fixtures/v2", name);
const expected = JSON.parse(fs.readFileSync(inV2("expected.json"), "utf8"));

function copyOf(name) {
  const cwd = scratch();
  fs.cpSync(inV2(name), cwd, { recursive: true });
  function run(...args) {
    const { status, stdout, stderr } = mtlab(args, { cwd, env: { MTLAB_SEED: "the fixture's seed" } });
    expect(status, stderr).toBe(0);
    return stdout;
  }
  return { cwd, run, rowsOf: (file) => objectsOf(fs.readFileSync(path.join(cwd, file))) };
}

test("a term has the totals that it had, and goes on, with a wrong one corrected and listed", () => {
  const { cwd, run, rowsOf } = copyOf("term");
  expect(JSON.parse(run("term", "--json"))).toEqual(expected.term);

  for (const student of ["student-001", "student-002", "student-003"])
    execFileSync("git", ["clone", "-q", `${student}.bundle`, `tensors/${student}`], { cwd });
  run("grade", "tensors", "--assignment", "tensors");
  const totals = rowsOf("grades/tensors/grades.csv").map(({ total }) => Number(total));
  expect(totals).toEqual([15.5, 11.6, 14.5]);
  const move = rowsOf("grades/tensors/changes.csv").at(-1);
  expect(move).toMatchObject({ student: "student-001", from: "10.85", to: "15.5" });
  expect(move.why).toContain("corrected by this release");

  run("grade", "attention", "--assignment", "attention");
  const [corrected, ...others] = JSON.parse(run("term", "--json"));
  expect([corrected.total, others]).toEqual([86.12, expected.term.slice(1)]);
});

test("a shard is merged", () => {
  const { run, rowsOf } = copyOf("term");
  const totals = () => rowsOf("grades/attention/grades.csv").map(({ student, total }) => [student, total]);
  const before = totals();
  run("grade", "--merge", "shard", "--assignment", "attention");
  expect(totals()).toEqual(before);
});

test.each(Object.entries(expected.translations))(
  "an imported %s model writes what it wrote",
  (name, text) => {
    const model = inV2(`models/${name}`);
    const { stdout, stderr } = mtlab(["translate", "--model-file", model, "Le chat dort."]);
    expect(stdout, stderr).toBe(text);
  },
);

test("the biases of a Marian model, which were stored lower, are those of a new import", () => {
  const folder = scratch();
  expect(mtlab(["import", path.join(ROOT, "tests/fixtures/published/marian"), "--out", folder]).status).toBe(
    0,
  );
  const [old, fresh] = [inV2("models/marian"), folder].map((it) => readOwnModel(it).arrays);
  expect(Object.keys(old)).toEqual(Object.keys(fresh));
  // A new import's source table has further rows, for the characters that only vocab.json knows.
  fresh.sourceEmbedding.values = fresh.sourceEmbedding.values.subarray(0, old.sourceEmbedding.values.length);
  for (const name of Object.keys(fresh)) expect(old[name].values, name).toBeAllclose(fresh[name].values);
});

// tests/tools/site restores the site's backup, and tests/classroom/release/purpose.test.ts renews the handout.
test("a submission's one answer is graded", () => {
  const { run } = copyOf("handout");
  const [{ tests }] = JSON.parse(run("grade", inV2("submission.zip"), "--assignment", "tensors", "--json"));
  expect(tests.filter(({ status }) => status === "passed")).toMatchObject([{ id: "softmax" }]);
});
