import { unzipSync } from "fflate";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { noteRun } from "../../../lab/classroom/notebook/last-run";
import { findModelFolder } from "../../../lab/storage/model-files";
import { mtlab, scratch } from "../../support/cli";
import { cellOf, lesson, startingWith } from "../grade/notebooks";

test("submit blames only the wrong exercise, and packs a huge notebook so that the grader reads it", () => {
  const cwd = scratch();
  const notebook = startingWith({ splitHeads: "return tf.zeros([1]);" });
  cellOf(notebook, "masks").outputs = [{ output_type: "stream", name: "stdout", text: "x".repeat(53e6) }];
  fs.writeFileSync(path.join(cwd, "04-attention.ipynb"), JSON.stringify(notebook));
  for (const name of ["02-parallel-text.ipynb", "05-transformer.ipynb"])
    fs.copyFileSync(`notebooks/${name}`, path.join(cwd, name));
  const { status, stderr } = mtlab(["submit"], { cwd });
  expect(status, stderr).toBe(0);
  expect(stderr).toContain("not right yet: heads.");
  expect(stderr).toContain("can't be checked until heads passes: multi-head-attention");
  expect(stderr).toContain("Not begun: 02-parallel-text, 05-transformer.");
  expect(stderr).not.toContain("unfinished");
  expect(stderr).toContain("limit of 50 MB, so the zip holds it without its outputs");
  const packed = unzipSync(fs.readFileSync(path.join(cwd, "submission.zip")))["notebooks/04-attention.ipynb"];
  expect(packed.length).toBeLessThan(1e6);
  expect(Buffer.from(packed).toString()).toContain("return tf.zeros([1]);");
});

test("a lesson whose only work is half an exercise counts as begun", () => {
  const [cwd, notebook] = [scratch(), lesson("04-attention", "notebooks")];
  const [stubs, answers] = [notebook, lesson()].map((it) => cellOf(it, "heads").source.split("/** Lays"));
  cellOf(notebook, "heads").source = `${answers[0]}/** Lays${stubs[1]}`;
  fs.writeFileSync(path.join(cwd, "04-attention.ipynb"), JSON.stringify(notebook));
  const { stderr } = mtlab(["submit"], { cwd });
  expect(stderr).toMatch(/04-attention.ipynb: unfinished: .*heads/);
  expect(stderr).not.toContain("Not begun");
});

test("a run that was stopped before its first validation hands in its last whole checkpoint", () => {
  const cwd = scratch();
  const step = (number) => path.join(cwd, `runs/first/checkpoints/step-${number}`);
  fs.copyFileSync("notebooks/04-attention.ipynb", path.join(cwd, "04-attention.ipynb"));
  for (const number of [9, 10, 11]) fs.cpSync("data/model", step(number), { recursive: true });
  for (const number of [9, 10]) fs.writeFileSync(path.join(step(number), "state.json"), "{}");
  expect(mtlab(["submit", "--model", "runs/first"], { cwd }).stderr).toMatch(/last checkpoint, .*step-10/);
  expect(unzipSync(fs.readFileSync(path.join(cwd, "submission.zip")))).toHaveProperty([
    "model/model.safetensors",
  ]);
  expect(findModelFolder(path.join(cwd, "runs/first"))).toBe(step(10));
});

test("check and --using say which of the notebooks that they rest on was run after it was saved", () => {
  const cwd = scratch();
  for (const name of ["04-attention.ipynb", "05-transformer.ipynb", "09-evaluation.ipynb"]) {
    fs.copyFileSync(`notebooks/${name}`, path.join(cwd, name));
    fs.utimesSync(path.join(cwd, name), 1, 1);
    noteRun(cwd, name);
  }
  for (const command of ["check 05-transformer.ipynb", "translate --using . Salut"]) {
    const { stderr } = mtlab(command.split(" "), { cwd });
    expect(stderr.match(/^\d+(?=.*was run after it was last saved)/gm)).toEqual(["04", "05"]);
  }
});
