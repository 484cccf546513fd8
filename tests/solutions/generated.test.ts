// Nothing that `npm run generate` writes may lag behind its sources. exercises.test.ts covers the checks' numbers.
import fs from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { exerciseEntry, exercises, lessons } from "../../lab/classroom/course/catalog";
import { recordedPath } from "../../lab/classroom/course/recorded";
import { storedProbes } from "../../lab/classroom/diagnosis/stored";
import { CONTENTS, contentsNotebook } from "../../lab/classroom/notebook/contents-page";
import { findAnswers } from "../../lab/classroom/answers/find";
import { readNotebook } from "../../lab/classroom/notebook/read";
import { formatNotebook, isUntouched } from "../../lab/classroom/notebook/write";
import { packagePath } from "../../lab/shared/node/paths";
import { readText } from "../../lab/shared/text";
import { readRecorded, shippedModelHash } from "../../lab/tools/reproduce/recorded-figures";
import { readAnswerModule } from "../../lab/authoring/answer-module";
import {
  allAnswers,
  demoIds,
  deriveDemo,
  deriveIndexes,
  deriveLesson,
  lessonIds,
  orphans,
} from "../../lab/authoring/derive";
import { modelDigest, recorderDigest } from "../../solutions/build/digests";
import { scratch } from "../support/cli";
import { judge, testWith } from "../support/outside";

const STALE = "stale: run npm run generate";
const withoutOutputs = ({ cells }) =>
  cells.map(({ id, cell_type, metadata, source }) => ({ id, cell_type, metadata, source }));

function expectFiles(files) {
  for (const [name, text] of files) expect(readText(packagePath(name)), `${name} is ${STALE}`).toBe(text);
}

function expectHandedOut(name, notebook) {
  const saved = readNotebook(packagePath("notebooks", `${name}.ipynb`));
  // Outside CI, someone may be taking the course in this checkout.
  if (isUntouched(saved) || process.env.MTLAB_SKIP_NOTHING)
    expect(formatNotebook(saved), STALE).toBe(formatNotebook(notebook));
}

function expectExecuted(file, notebook) {
  const saved = readNotebook(packagePath("solutions", file));
  expect(withoutOutputs(saved), STALE).toEqual(withoutOutputs(notebook));
  expect(saved.metadata.mtlab.model, `not executed with this model, so ${STALE}`).toBe(modelDigest());
}

describe.each(lessonIds())("%s", (id) => {
  let derived;
  beforeAll(async () => (derived = await deriveLesson(id)));

  test("is up to date", () => {
    expectFiles(derived.files);
    expectHandedOut(id, derived.student);
    expectExecuted(`${id}.ipynb`, derived.answered);
    if (!recorderDigest(id)) return;
    expect(JSON.parse(readText(recordedPath(id))), STALE).toMatchObject({
      model: modelDigest(),
      recorder: recorderDigest(id),
    });
  });

  test("links to the files that do its job for real", () => {
    const links = [...formatNotebook(derived.student).matchAll(/\]\(\.\.\/(lab\/[^)]*)\)/g)].map(
      ([, file]) => file,
    );
    expect(links.length).toBeGreaterThan(1);
    expect(links.filter((file) => !fs.existsSync(packagePath(file)))).toEqual([]);
  });

  test("ends with two to four papers, each with a link and a reason", () => {
    const [heading, , ...papers] = derived.student.cells.at(-1).source.split("\n");
    expect(heading).toBe("## Papers to read");
    expect([2, 3, 4]).toContain(papers.length);
    for (const paper of papers) expect(paper).toMatch(/^- .+ \(\d{4}\), \[.+\]\(https:\S+\)\.? \S.+\.$/);
  });

  test("is handed out with a stub for each solution, and no answer or output", () => {
    const { answers, written } = findAnswers([{ name: id, notebook: derived.student }]);
    for (const entry of derived.entry.exercises.filter(({ kind }) => kind === "exercise")) {
      const owners = readAnswerModule(entry).regions.map(({ owner }) => owner);
      expect(answers.get(entry.id).stubs).toEqual(entry.functions.filter((name) => owners.includes(name)));
    }
    expect(written.size).toBe(0);
    expect(formatNotebook(derived.student)).not.toMatch(/SOLUTION|MARK SCHEME|output_type/);
  });
});

test("the demos are up to date", async () => {
  for (const id of demoIds()) expectExecuted(`demos/${id}.ipynb`, await deriveDemo(id));
});

test("the lists that span the course are up to date, and every answer is an exercise", async () => {
  expect(
    lessons().map(({ id }) => id),
    STALE,
  ).toEqual(lessonIds());
  expect(orphans(), STALE).toEqual([]);
  expectFiles(await deriveIndexes());
  expectHandedOut(CONTENTS, contentsNotebook());
  const taught = exercises().filter(({ kind }) => kind === "exercise");
  expect(taught.map(({ id }) => id).sort()).toEqual(
    allAnswers()
      .map(({ id }) => id)
      .sort(),
  );
  const order = exercises().map(({ id }) => id);
  for (const { id, needs } of exercises())
    expect(order.slice(0, order.indexOf(id)), id).toEqual(expect.arrayContaining(needs));
});

test("the perplexity that lesson 5 asks for is the recorded one", () => {
  const { modelSha256, figures } = readRecorded();
  expect(modelSha256, STALE).toBe(shippedModelHash());
  expect(storedProbes(exerciseEntry("perplexity"))[0].expected[0], STALE).toBeCloseTo(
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
