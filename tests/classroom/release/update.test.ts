// A term as a student meets it: the first release, a fix, the next assignment, and a damaged notebook.
import { unzipSync } from "fflate";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { readNotebook } from "../../../lab/classroom/notebook/read";
import { formatNotebook } from "../../../lab/classroom/notebook/write";
import { BIN, mtlab, ROOT, scratch } from "../../support/cli";
import { judge, testWith } from "../../support/outside";
import { writeTree, zipOf } from "../grade/files";
import { cellOf, lesson } from "../grade/notebooks";
import { filesBelow, findLeaks } from "./leaks";
import { KIT } from "../../support/catalog";

const home = writeTree(scratch(), {
  "course.yaml": `assignments:
  - { name: subwords, lessons: [1, 2, 3], due: 2020-03-01T23:59+01:00, weight: 20 }
  - { name: model, lessons: [4, 5], due: 2099-03-22T23:59+01:00, weight: 30 }
  - { name: project, lessons: [6, 7, 8, 9, 10], due: 2099-04-22T23:59+01:00, weight: 50 }
groupSize: 2
extensions: [{ student: student-012, assignment: model, due: 2099-03-29T23:59+01:00 }]`,
});
const [handout, copy] = ["handout", "cours d'été"].map((name) => path.join(home, name));
const NOTEBOOK = "notebooks/03-subwords.ipynb";
const ANSWER = cellOf(lesson("03-subwords"), "count-pairs").source;

const release = (...flags) => mtlab(["release", handout, ...flags], { cwd: home });
const student = (...args) =>
  spawnSync(process.execPath, ["lab/bin/mtlab.js", ...args], { cwd: copy, encoding: "utf8" });
const own = () => readNotebook(path.join(copy, NOTEBOOK));
function edit(file, change) {
  const notebook = readNotebook(file);
  change(notebook);
  fs.writeFileSync(file, formatNotebook(notebook));
}

beforeAll(() => {
  expect(release("--assignment", "subwords").stderr).toBe("");
  fs.cpSync(handout, copy, { recursive: true });
  fs.symlinkSync(
    fs.realpathSync(path.join(ROOT, "node_modules")),
    path.join(copy, "node_modules"),
    "junction",
  );
  edit(path.join(copy, NOTEBOOK), (notebook) => (cellOf(notebook, "count-pairs").source = ANSWER));
});

test("the first assignment's release holds no answer, and no student's name", () => {
  expect(findLeaks(handout)).toEqual([]);
  expect(fs.readdirSync(path.join(handout, "notebooks")).map((name) => parseInt(name))).toEqual([1, 2, 3]);
  expect(fs.readFileSync(path.join(handout, "course.yaml"), "utf8")).not.toContain("student-012");
  expect(release("--assignment", "subwords", "--unlock", "4").stderr).toContain(
    "belong to a later assignment",
  );
});

testWith("judges")("a notebook that Jupyter has run and saved merges in git with a corrected lesson", () => {
  for (const original of [path.join(handout, NOTEBOOK), path.join(ROOT, NOTEBOOK)]) {
    const [base, ours, theirs] = ["base", "ours", "theirs"].map((name) => path.join(home, name));
    for (const file of [base, ours, theirs]) fs.copyFileSync(original, file);
    judge(
      `import nbformat
notebook = nbformat.read(given, 4)
notebook.metadata.language_info.update(version="5.0", pygments_lexer="typescript")
for cell in notebook.cells:
    if cell.cell_type == "code": cell.execution_count = 1
nbformat.write(notebook, given)
print(0)`,
      ours,
    );
    edit(theirs, ({ cells, metadata }) => {
      cells[0].source += " Corrected.";
      metadata.mtlab.digest &&= "another";
    });
    expect(execFileSync("git", ["merge-file", "-p", ours, base, theirs]).toString()).toContain("Corrected.");
  }
});

test("update takes the next assignment and a fix from a zip, and keeps the work and the old notebook", () => {
  const before = fs.readFileSync(path.join(copy, NOTEBOOK));
  fs.appendFileSync(path.join(copy, "package-lock.json"), "\n");
  release("--assignment", "model");
  edit(path.join(handout, NOTEBOOK), ({ cells }) => (cells[0].source += " Corrected."));
  const files = filesBelow(handout).map((name) => [
    `week 4/${name}`,
    fs.readFileSync(path.join(handout, name)),
  ]);
  fs.writeFileSync(path.join(home, "new.zip"), zipOf(Object.fromEntries(files)));

  expect(student("update", "../new.zip").stdout).toMatch(
    /04-attention.ipynb is new[^]*corrected: "Subwords"/,
  );
  expect([own().cells[0].source.endsWith("Corrected."), cellOf(own(), "count-pairs").source]).toEqual([
    true,
    ANSWER,
  ]);
  const backups = path.join(copy, "backups");
  expect(filesBelow(backups).map((name) => fs.readFileSync(path.join(backups, name)))).toEqual([before]);
  expect(student("update", handout).stdout).toBe("Your copy is up to date.\n");
  expect(student("update", "notebooks")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("not a release"),
  });
});

test("check notices a lost cell and gives that lesson's deadline, and restore puts the cell back", () => {
  const whole = own();
  edit(path.join(copy, NOTEBOOK), ({ cells }) =>
    cells.splice(
      cells.findIndex(({ id }) => id === "best-pair"),
      1,
    ),
  );
  expect(student("check", NOTEBOOK).stderr).toMatch(
    /deleted: best-pair.*mtlab restore[^]*"subwords" passed on/,
  );
  expect(student("restore", NOTEBOOK).stdout).toContain("deleted: best-pair");
  expect(own()).toEqual(whole);
});

test("submit gives the next deadline, names a partner, and drops no model", () => {
  const packed = () => Object.keys(unzipSync(fs.readFileSync(path.join(copy, "submission.zip"))));
  fs.cpSync(path.join(ROOT, "data/model"), path.join(copy, "runs/first/model"), { recursive: true });
  expect(student("submit", "--model", "runs/first", "--with", "student-002").stderr).toContain(
    '"model" is due on',
  );
  expect(packed()).toContain("partners.txt");
  expect(student("submit").stderr).toMatch(/held before.*--model runs.first.*\n.*last zip named student-002/);
  expect(packed()).toContain("model/model.safetensors");
  expect(student("submit", "--out", NOTEBOOK).status).toBe(2);
});

test("releasing again keeps to the folder's assignment, and another course file must be named", () => {
  expect(release().stdout).toMatch(/files written: [01]\)[^]*in it: subwords, model \(/);
  expect(mtlab(["release", handout])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--course"),
  });
  expect(fs.readFileSync(path.join(handout, ".mtlab-release.json"), "utf8")).not.toContain(
    path.basename(home),
  );
});

test("a release does not write over the course file that it reads, and may renew its autograder", () => {
  const course = path.join(handout, "course.yaml");
  const before = [filesBelow(handout), fs.readFileSync(course)];
  expect(release("--course", course, "--unlock", "1").stderr).toContain("one of this command's inputs");
  expect([filesBelow(handout), fs.readFileSync(course)]).toEqual(before);
  fs.writeFileSync(path.join(home, "autograder.zip"), "last week's");
  expect(release("--gradescope", "autograder.zip").stderr).toBe("");
  const zip = unzipSync(fs.readFileSync(path.join(home, "autograder.zip")), {
    filter: ({ name }) => name === "course.yaml",
  });
  expect(Buffer.from(zip["course.yaml"]).toString()).toMatch(
    /^lessons: \[4, 5\]\nassignments: \[\][^]*due: 2099-03-22/m,
  );
  expect(release("--unlock", "1").stdout).toContain("autograder is older than this release");
});

test("the answers that a killed release left are gone after the next", async () => {
  const out = scratch();
  const supplied = path.join(out, "supplied");
  const run = spawn(process.execPath, [BIN, "release", out, "--lessons", "4"], { cwd: ROOT });
  const closed = once(run, "close");
  await vi.waitUntil(() => fs.existsSync(supplied) && fs.readdirSync(supplied).length > 0, {
    timeout: 200_000,
    interval: 1,
  });
  run.kill("SIGKILL");
  await closed;
  expect(mtlab(["release", out, "--reset"]).status).toBe(0);
  expect(filesBelow(out).filter((name) => /^supplied|\.tmp$/.test(name))).toEqual([]);
  expect(fs.readdirSync(path.join(out, "notebooks"))).toHaveLength(
    KIT.lessons.filter(({ isElective }) => !isElective).length,
  );
});
