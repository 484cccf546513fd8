import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { readLedger } from "../../../lab/classroom/ledger/ledger";
import { BIN, ROOT, scratch } from "../../support/cli";
import { SHORT_COURSE } from "./class";
import { writeTree } from "./files";
import { lesson } from "./notebooks";

test("the commands of the manual's GitHub workflow grade a class, with one shard left empty", () => {
  const [, yaml] = /```yaml\n(name: [^]*?)```/.exec(
    fs.readFileSync(path.join(ROOT, "docs/grading.md"), "utf8"),
  );
  const { shard, merge } = parse(yaml).jobs;
  const blank = JSON.stringify(lesson("04-attention", "notebooks"));
  const cwd = writeTree(scratch(), {
    "course.yaml": SHORT_COURSE,
    "submissions/student-001/a.ipynb": blank,
    "submissions/student-002/a.ipynb": blank,
  });
  const run = ({ steps }, index) => {
    const { run, env = {} } = steps.find((step) => step.run?.includes("mtlab"));
    const command = run
      .replace("lab/bin/mtlab.js", JSON.stringify(BIN))
      .replaceAll("${{ matrix.shard }}", index);
    execSync(command, { cwd, env: { ...process.env, ...env }, stdio: "pipe" });
  };
  for (const index of shard.strategy.matrix.shard) run(shard, index);
  run(merge);
  expect(readLedger(path.join(cwd, "grades")).map(({ name }) => name)).toEqual([
    "student-001",
    "student-002",
  ]);
  expect(fs.readFileSync(path.join(cwd, "grades/grades.csv"), "utf8")).toContain("student-002");
});
