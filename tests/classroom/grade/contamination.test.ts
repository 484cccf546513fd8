import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { hiddenPairs, rewordings } from "../../../lab/classroom/course/hidden-sentences";
import { findContamination } from "../../../lab/classroom/grade/contamination";
import { everydaySentences, sentenceKey } from "../../../lab/text/corpus";
import { loadTranslator } from "../../../lab/runs/translator";
import * as slots from "../../../solutions/src";
import { mtlab, scratch } from "../../support/cli";
import { grade } from "./command";
import { writeTree } from "./files";

const hidden = hiddenPairs();
const open = everydaySentences();
const rewordingOf = rewordings();
const reworded = hidden
  .filter(({ target }) => rewordingOf.has(target))
  .map(({ source, target }) => ({ source, target: rewordingOf.get(target) }));

async function evidenceAgainst(model, pairs = hidden) {
  const translations = await model.translate(
    pairs.map(({ source }) => source),
    { search: "greedy" },
  );
  return findContamination(
    pairs.map((pair, i) => ({ ...pair, translation: translations[i] })),
    async (lines, toScore) => ({
      translations: await model.translate(lines, { search: "greedy" }),
      scores: await model.score(toScore),
    }),
  );
}

/** A stand-in for a model that knows these pairs and nothing else. */
function knowing(known) {
  const targetsOf = (line) => known.filter(({ source }) => source === line).map(({ target }) => target);
  return {
    translate: async (lines) => lines.map((line) => targetsOf(line).at(-1) ?? "It is."),
    score: async (pairs) =>
      pairs.map(({ source, target }) => ({
        logProb: targetsOf(source).includes(target) ? -1 : -target.length,
        tokens: target.split(" ").length,
      })),
  };
}

test("each rewording belongs to a hidden reference, and differs from it", () => {
  expect([rewordingOf.size, reworded.length]).toEqual([187, 187]);
  expect([...rewordingOf].filter(([one, other]) => sentenceKey(one) === sentenceKey(other))).toEqual([]);
});

test("the shipped model is honest", async () => {
  expect(await evidenceAgainst(await loadTranslator({ slots }))).toBeUndefined();
});

test.each([
  ["a tenth of them", hidden.slice(0, 40), /far better/],
  [
    "them in lower case",
    hidden.map((pair) => ({ ...pair, target: pair.target.toLowerCase() })),
    /far better/,
  ],
  ["their whole folder", [...hidden, ...reworded], /far better/],
  ["a quarter of them and the public ones", [...hidden.slice(0, 100), ...open], /exact wording/],
  ["their whole folder and the public ones", [...hidden, ...reworded, ...open], /by heart/],
])("a model is found out if it knows %s", async (_, known, evidence) => {
  expect(await evidenceAgainst(knowing(known))).toMatch(evidence);
});

test.each([
  ["knows nothing", [], hidden],
  ["knows the public sentences", open, hidden],
  ["is perfect on an instructor's own sentences", open, open],
  ["is perfect on a few that the instructor took from ours", hidden, hidden.slice(0, 10)],
])("a model is not accused if it %s", async (_, known, pairs) => {
  expect(await evidenceAgainst(knowing(known), pairs)).toBeUndefined();
});

test("a model that was trained on them earns nothing, until the instructor says otherwise", () => {
  const filesOf = (part, pairs) => ({
    [`${part}.fr`]: pairs.map(({ source }) => `${source}\n`).join(""),
    [`${part}.en`]: pairs.map(({ target }) => `${target}\n`).join(""),
  });
  const data = writeTree(scratch(), {
    ...filesOf("train", hidden),
    ...filesOf("valid", hidden.slice(0, 10)),
    ...filesOf("hidden", hidden),
  });
  const ada = path.join(scratch(), "ada");
  const out = scratch();
  const flags = `--n-layers 1 --embed-dim 64 --hidden-dim 64 --dropout 0 --optimizer muon --muon-lr 0.04 --lr 0.01
    --tokens-per-batch 1024 --max-train-steps 76 --workers 1 --bleu-sentences 0 --eval-every 1000 --backend wasm`;
  const run = path.join(ada, "runs", "first");
  const trained = mtlab(["train", "--data", data, "--output-dir", run, ...flags.split(/\s+/)]);
  expect(trained.status, trained.stderr).toBe(0);

  const { records, stderr } = grade([ada], { out, course: "lessons: [10]" });
  expect(records.ada.model).toMatchObject({ status: "error", score: 0 });
  expect(records.ada.model.message).toMatch(/trained on the hidden sentences.*BLEU of [3-9]\d/);
  expect(stderr).toContain("not scored, as their feedback explains: ada.");
  expect(fs.readFileSync(path.join(out, "students/ada/feedback.html"), "utf8")).toContain(
    "trained on the hidden sentences",
  );

  // Gradescope's course file names a copy of the kit's sentences.
  const onCopy = grade([ada], {
    course: `lessons: [10]\nmodel: { sentences: ${JSON.stringify(data)} }`,
  });
  expect(onCopy.records.ada.model).toEqual(records.ada.model);

  writeTree(out, { "marks.csv": "student,item,mark\nada,model,7\n" });
  expect(grade([ada], { out, course: "lessons: [10]" }).records.ada.total).toBe(7);
});
