import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { readHandIn, readLedger } from "../../../lab/classroom/ledger/ledger";
import { BIN, scratch } from "../../support/cli";
import { SHORT_COURSE, writeClass } from "./class";
import { courseFile, grade, handIn, tryGrading } from "./command";
import { writeTree } from "./files";
import { faultsOf, lesson, startingWith } from "./notebooks";

const gradesOf = (records) =>
  Object.fromEntries(
    Object.values(records).map((record) => [
      record.student,
      { score: record.score, faults: faultsOf(record) },
    ]),
  );

describe("a class of 50 with right, wrong and damaged submissions", () => {
  const folder = scratch();
  const shards = [1, 2, 3].map(() => scratch());
  let expected, first;
  beforeAll(() => {
    expected = writeClass(folder, 50);
    first = grade([folder, "--jobs", "1"]);
  });

  test("gets exactly the expected grades", () => {
    expect(gradesOf(first.records)).toEqual(expected);
    expect(Object.values(first.records).filter(({ refused }) => refused)).toHaveLength(5);
    expect(new Set(Object.values(expected).map(({ score }) => score)).size).toBeGreaterThan(5);
    expect(first.stderr).toMatch(/Protections: Node's permission model/);
  });

  test("gets the same in three shards, one of which has two jobs and is killed and resumed", async () => {
    const [out] = shards;
    const args = [
      BIN,
      "grade",
      folder,
      "--jobs",
      "2",
      "--shard",
      "1/3",
      "--out",
      out,
      "--course",
      courseFile(),
    ];
    const run = spawn(process.execPath, args, {
      env: { ...process.env, MTLAB_SEED: "a test's seed" },
      stdio: "pipe",
    });
    await vi.waitUntil(() => readLedger(out).length >= 2, { timeout: 200_000, interval: 50 });
    run.kill("SIGKILL");
    await once(run, "close");
    const done = readLedger(out).length;
    expect(done).toBeLessThan(17);
    const runs = shards.map((out, i) =>
      grade([folder, "--jobs", i ? "1" : "2", "--shard", `${i + 1}/3`], { out }),
    );
    expect(runs[0].stderr).toContain(`not graded again: ${done}.`);
    expect(runs.map(({ records }) => Object.keys(records).length)).toEqual([17, 17, 16]);
    const merged = grade(["--merge", ...shards]);
    expect(merged.records).toEqual(first.records);
    const [whole, parts] = [first, merged].map(({ out }) =>
      fs.readFileSync(path.join(out, "grades.csv"), "utf8"),
    );
    expect(parts).toBe(whole);
  });

  test("is not merged while a shard is missing", () => {
    const out = scratch();
    const { status, stderr } = tryGrading(["--merge", shards[0], shards[2], "--out", out]);
    expect([status, stderr, fs.readdirSync(out)]).toEqual([
      1,
      expect.stringContaining("Shard 2/3 is missing"),
      [],
    ]);
  });
});

test("a submission is graded again when it, the course or the seed changes, and only then", () => {
  const folder = handIn({
    "student-001": lesson("04-attention", "notebooks"),
    "student-002": lesson("04-attention", "notebooks"),
  });
  const out = scratch();
  // A shard of one hands nothing back, which is most of what a small run costs.
  const run = (options = {}) => {
    const { stderr, records } = grade([folder, "--jobs", "1", "--shard", "1/1"], { out, ...options });
    return { kept: Number(/not graded again: (\d+)/.exec(stderr)?.[1] ?? 0), records };
  };
  expect(run().kept).toBe(0);
  expect(run({ course: `${SHORT_COURSE}late: { percentPerDay: 10 }` }).kept).toBe(2);
  const changed = startingWith({ causalMask: "return tf.zeros([1]);" });
  fs.writeFileSync(path.join(folder, "student-002", "04-attention.ipynb"), JSON.stringify(changed));
  const after = run();
  expect([after.kept, faultsOf(after.records["student-002"])]).toEqual([1, { masks: "failed" }]);
  fs.rmSync(path.join(folder, "student-002"), { recursive: true });
  expect(run().kept).toBe(1);
  expect(run({ env: { MTLAB_SEED: "another" } }).kept).toBe(0);
  const reweighted = run({ env: { MTLAB_SEED: "another" }, course: `${SHORT_COURSE}points: { masks: 7 }` });
  expect([reweighted.kept, reweighted.records["student-001"].tests[0].maxScore]).toEqual([0, 7]);
});

test("shards with different seeds are not merged", () => {
  const folder = handIn({ "student-001": { "a.ipynb": "" }, "student-002": { "a.ipynb": "" } });
  const outs = ["one", "two"].map(
    (seed, i) => grade([folder, "--shard", `${i + 1}/2`], { env: { MTLAB_SEED: seed } }).out,
  );
  expect(tryGrading(["--merge", ...outs, "--out", scratch()])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("MTLAB_SEED"),
  });
});

test.each([
  [["solutions", "--shard", "0/3"], 2, /such as 2\/3/],
  [["solutions", "notebooks", "--student", "x"], 2, /one path/],
  [["no such folder"], 1, /does not exist/],
  [["--merge", "solutions"], 1, /no finished shard/],
])("mtlab grade %j says what is wrong", (args, status, message) => {
  expect(tryGrading([...args, "--out", scratch()])).toMatchObject({
    status,
    stderr: expect.stringMatching(message),
  });
});

test("a ledger that is damaged, or from a newer mtlab, gets a message and is not replaced", () => {
  const out = writeTree(scratch(), {
    "students/a/ledger.json": '{"version": 2}',
    "students/b/ledger.json": "{",
  });
  expect(() => readHandIn(out, "a")).toThrow(/newer mtlab/);
  expect(() => readHandIn(out, "b")).toThrow(/Restore it from a copy/);
});
