import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { mtlab, ROOT, scratch } from "../support/cli";
import { answered, cellOf, edit, insert, save } from "../support/notebooks";

test("a named mistake, an endless loop and what waits for it are each reported, and the rest is checked", () => {
  const folder = scratch();
  const notebook = edit(answered(), "heads", "// BEGIN SOLUTION", "while (true) {}");
  cellOf(notebook, "why-no-causal-cross").source = "x";
  insert(notebook, 'await markYourself("why-scale", 1.5);');
  save(path.join(folder, "notebooks"), "04-attention.ipynb", edit(notebook, "masks", "lessEqual", "less"));
  const { status, stdout, stderr } = mtlab(["check"], { cwd: folder });
  expect(stdout).toMatch(
    /04-attention +✗✓✗↑↑ +1 of 5 passed, 1 of 2 questions answered, you gave yourself 1.5 of 2/,
  );
  expect(stdout).toContain("why-no-causal-cross: That is too short");
  expect(stdout).toContain("masks: The diagonal is hidden");
  expect(stdout).toMatch(/heads: .*line 3[^]*while \(true\)[^]*a loop that never ends/);
  expect(stdout).toContain("multi-head-attention: waits for heads");
  expect(stdout).toMatch(/05-transformer .*no notebook found/);
  expect(stderr).toMatch(/missing or can't be read, run "npx mtlab restore"/);
  expect(status).toBe(1);
});

test("one named notebook passes, whatever it is called", () => {
  const file = save(scratch(), "mon travail é.ipynb", answered());
  const { status, stdout } = mtlab(["check", file, "--json"]);
  const { lessons } = JSON.parse(stdout);
  expect(lessons.map(({ lesson, file }) => [lesson, file])).toEqual([
    ["04-attention", "mon travail é.ipynb"],
  ]);
  expect(lessons[0].exercises.map((exercise) => exercise.status)).toEqual(Array(5).fill("passed"));
  expect(status).toBe(0);
});

test("a notebook without the cells of self-study is not called damaged", () => {
  expect(mtlab(["check", "solutions/04-attention.ipynb"], { cwd: ROOT })).toMatchObject({
    status: 0,
    stderr: "",
  });
});

test("a folder with no notebooks, and a damaged notebook, get a message", () => {
  const folder = scratch();
  expect(mtlab(["check"], { cwd: folder })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("no notebooks in"),
  });
  fs.writeFileSync(
    path.join(folder, "a.ipynb"),
    fs.readFileSync(path.join(ROOT, "notebooks/04-attention.ipynb")).subarray(0, 999),
  );
  expect(mtlab(["check", "a.ipynb"], { cwd: folder })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("cut short"),
  });
});
