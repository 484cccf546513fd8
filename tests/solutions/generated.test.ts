// Nothing that `npm run generate` writes may lag behind its sources.
import fs from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { allAnswers, readAnswerModule } from "../../lab/authoring/answer-module";
import { earlierRun, leftOver, planBuild, staleIn, withOutputs } from "../../lab/authoring/build";
import { indexSource } from "../../lab/authoring/compile";
import { findAnswers } from "../../lab/classroom/answers/find";
import { storedProbes } from "../../lab/classroom/diagnosis/stored";
import { parseNotebook } from "../../lab/classroom/notebook/read";
import { formatNotebook, mayReplace } from "../../lab/classroom/notebook/write";
import { packagePath } from "../../lab/shared/node/paths";
import { readText } from "../../lab/shared/text";
import { readRecorded, shippedModelHash } from "../../lab/tools/reproduce/recorded-figures";
import { demoIds, deriveDemo } from "../../solutions/build/demos";
import { KIT, SOURCES } from "../support/catalog";
import { scratch } from "../support/cli";
import { judge, testWith } from "../support/outside";

vi.mock("../../lab/authoring/checks", () => ({
  checkOf: () => Promise.reject(new Error("stale: run npm run generate")),
}));

const STALE = "stale: run npm run generate";
const lessonIds = () => KIT.lessons.map(({ id }) => id);
const { files, toRun } = await planBuild(
  SOURCES,
  { earlier: {}, now: {}, notes: [] },
  { isForced: () => false },
);

test("a build would write nothing, run nothing and remove nothing", () => {
  // Outside CI, someone may be taking the course in this checkout.
  const isWork = (name) =>
    name.startsWith("notebooks/") && !mayReplace(packagePath(name)) && !process.env.MTLAB_SKIP_NOTHING;
  const stale = [...staleIn(packagePath(), files).keys()].filter((name) => !isWork(name));
  expect([stale, toRun.map(({ id }) => id), leftOver(packagePath(), files)], STALE).toEqual([[], [], []]);
});

describe.each(lessonIds())("%s", (id) => {
  const student = parseNotebook(Buffer.from(files.get(`notebooks/${id}.ipynb`)), id);

  test("links to the files that do its job for real", () => {
    const links = [...formatNotebook(student).matchAll(/\]\(\.\.\/(lab\/[^)]*)\)/g)].map(([, file]) => file);
    expect(links.length).toBeGreaterThan(1);
    expect(links.filter((file) => !fs.existsSync(packagePath(file)))).toEqual([]);
  });

  test("ends with two to four papers, each with a link and a reason", () => {
    const [heading, , ...papers] = student.cells.at(-1).source.split("\n");
    expect(heading).toBe("## Papers to read");
    expect([2, 3, 4]).toContain(papers.length);
    for (const paper of papers) expect(paper).toMatch(/^- .+ \(\d{4}\), \[.+\]\(https:\S+\)\.? \S.+\.$/);
  });

  test("is handed out with a stub for each solution, and no answer or output", () => {
    const { answers, written } = findAnswers([{ name: id, notebook: student }], KIT);
    for (const entry of KIT.lesson(id).exercises.filter(({ kind }) => kind === "exercise")) {
      const owners = readAnswerModule(SOURCES, entry).regions.map(({ owner }) => owner);
      expect(answers.get(entry.id).stubs).toEqual(entry.functions.filter((name) => owners.includes(name)));
    }
    expect(written.size).toBe(0);
    expect(formatNotebook(student)).not.toMatch(/SOLUTION|MARK SCHEME|output_type/);
  });
});

test.each(demoIds())("the demo %s is up to date", (id) => {
  const name = `solutions/demos/${id}.ipynb`;
  const demo = deriveDemo(id, KIT);
  const run = earlierRun(SOURCES, name, demo);
  expect(run && formatNotebook(withOutputs(demo, run)) === readText(packagePath(name)), STALE).toBe(true);
});

test("every answer is an exercise, and is in the index", () => {
  expect(readText(packagePath("solutions/src/index.ts")), STALE).toContain(indexSource(SOURCES));
  const taught = KIT.exercises.filter(({ kind }) => kind === "exercise");
  expect(taught.map(({ id }) => id).sort()).toEqual(
    allAnswers(SOURCES)
      .map(({ id }) => id)
      .sort(),
  );
});

test("the perplexity that lesson 5 asks for is the recorded one", () => {
  const { modelSha256, figures } = readRecorded();
  expect(modelSha256, STALE).toBe(shippedModelHash());
  expect(storedProbes(KIT.exercise("perplexity"))[0].expected[0], STALE).toBeCloseTo(
    figures.everyday.perplexity,
    2,
  );
});

testWith("judges")("nbformat and nbgrader accept every notebook, and nbgrader strips every answer", () => {
  const files = ["notebooks", "solutions"].flatMap((folder) =>
    lessonIds().map((id) => packagePath(folder, `${id}.ipynb`)),
  );
  const left = judge(
    `
import nbformat, os
os.chdir(given["folder"])
from nbgrader.nbgraderformat import read
from nbgrader.preprocessors import ClearMarkScheme, ClearSolutions
left = []
for file in given["files"]:
    nbformat.validate(nbformat.read(file, 4))
    with open(file) as f: notebook = read(f, 4)
    if os.path.basename(os.path.dirname(file)) == "solutions":
        clear = ClearSolutions(code_stub={"typescript": "throw new Error();"})
        notebook, _ = ClearMarkScheme().preprocess(*clear.preprocess(notebook, {}))
        left += [cell.id for cell in notebook.cells if "SOLUTION" in cell.source or "MARK SCHEME" in cell.source]
print(json.dumps(left))`,
    { files: files.filter((file) => fs.existsSync(file)), folder: scratch() },
  );
  expect(left).toEqual([]);
});
