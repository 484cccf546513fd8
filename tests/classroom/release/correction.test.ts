// A wrong line in an answer's cell is corrected after students have answered, through the real commands.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { HISTORY_VERSION, historyName } from "../../../lab/classroom/course/history";
import { readNotebook } from "../../../lab/classroom/notebook/read";
import { formatNotebook } from "../../../lab/classroom/notebook/write";
import { extendHistory } from "../../../lab/authoring/history";
import { ROOT, scratch } from "../../support/cli";
import { writeTree } from "../grade/files";
import { cellOf, lesson } from "../grade/notebooks";

const ID = "03-subwords";
const NOTEBOOK = `notebooks/${ID}.ipynb`;
const ANSWER = cellOf(lesson(ID), "split-words").source;

const home = writeTree(scratch(), {
  "course.yaml": "assignments: [{ name: subwords, lessons: [3], weight: 1 }]",
});
const at = (...names) => path.join(home, ...names);
const answerOf = (student) => cellOf(readNotebook(at(student, NOTEBOOK)), "split-words").source;

function run(copy, args, cwd = at(copy)) {
  return spawnSync(process.execPath, [at(copy, "lab/bin/mtlab.js"), ...args], {
    cwd,
    encoding: "utf8",
    env: { ...process.env, MTLAB_SEED: "a test's seed" },
  });
}

function withFault(notebook) {
  const cell = cellOf(notebook, "split-words");
  cell.source = cell.source.replace("\\p{N}+", "\\p{N}");
  return notebook;
}

const linkModules = (copy) =>
  fs.symlinkSync(fs.realpathSync(path.join(ROOT, "node_modules")), at(copy, "node_modules"), "junction");

/** A copy with right answers below the wrong line. `original` is the lesson as the copy takes it to have come. */
function studentCopy(name, original) {
  fs.cpSync(at("handout"), at(name), { recursive: true });
  linkModules(name);
  const notebook = readNotebook(at(name, NOTEBOOK));
  for (const cell of notebook.cells)
    if (cell.cell_type === "code") cell.source = lesson(ID).cells.find(({ id }) => id === cell.id).source;
  fs.writeFileSync(at(name, NOTEBOOK), formatNotebook(withFault(notebook)));
  fs.writeFileSync(at(name, `data/originals/${ID}.json`), formatNotebook(original));
}

beforeAll(() => {
  for (const name of ["package.json", "lab", "dist", "data", "notebooks", "solutions", "tests/hidden"])
    fs.cpSync(path.join(ROOT, name), at("kit", name), {
      recursive: true,
      filter: (file) => !/[\\/]data[\\/](tatoeba|multi30k)$/.test(file),
    });
  linkModules("kit");
  const cells = extendHistory({}, withFault(structuredClone(lesson(ID))).cells, lesson(ID).cells);
  writeTree(at("kit"), { [historyName(ID)]: JSON.stringify({ version: HISTORY_VERSION, cells }) });
  expect(run("kit", ["release", "handout"], home).stderr).toBe("");
  studentCopy("updated", withFault(readNotebook(at("handout", NOTEBOOK))));
  // The second release's `update` renews the kit and the originals, and leaves an answered cell as it is.
  studentCopy("missed", readNotebook(at("handout", NOTEBOOK)));
  fs.cpSync(at("missed", NOTEBOOK), at("submissions/stale", NOTEBOOK));
});

test("update brings the correction into the answered cell", () => {
  expect(answerOf("updated")).not.toBe(ANSWER);
  expect(run("updated", ["update", "../handout"]).stdout).toMatch(/around your own lines.*: split-words/);
  expect(answerOf("updated")).toBe(ANSWER);
});

test("where an update missed it, the checks say so and blame no line, and restore brings it", async () => {
  const { startKernel } = await import(at("missed/dist/lab/tools/kernel/client.js"));
  const kernel = await startKernel(at("missed/notebooks"), { ...process.env, MTLAB_BACKEND: "wasm" });
  onTestFinished(kernel.stop);
  await kernel.execute(lesson(ID).cells.find(({ id }) => id === "setup").source);
  await kernel.execute(answerOf("missed"));
  expect(JSON.stringify(await kernel.execute('await check("split-words");'))).toContain("npx mtlab restore");

  expect(run("missed", ["check", NOTEBOOK])).toMatchObject({
    stdout: expect.stringContaining("8 of 8 checks pass"),
    stderr: expect.stringMatching(/lacks corrections .*split-words.*mtlab restore/),
  });
  run("missed", ["restore"]);
  expect(answerOf("missed")).toBe(ANSWER);
});

test("the grader gives all the points, with the update or without", () => {
  fs.cpSync(at("updated", NOTEBOOK), at("submissions/updated", NOTEBOOK));
  const args = ["grade", "submissions", "--assignment", "subwords", "--jobs", "1"];
  const { status, stdout, stderr } = run("kit", args, home);
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/^stale .* 14\/14[^]*^updated .* 14\/14/m);
});
