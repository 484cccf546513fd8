// Lists, scores and truncated sampling. Nothing here depends on what the shipped model says.
import fc from "fast-check";
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { cookingPairs, corpusChrf, decoderFrom, loadTranslator, useBackend } from "../../../lab";
import { truncated } from "../../../lab/translation/translate/top-tokens";
import * as slots from "../../../solutions/src";
import { mtlab, scratch } from "../../support/cli";

const LINES = ["Où est la gare ?", "Elle a oublié son parapluie dans le train."];
const textsOf = (list) => list.map(({ text }) => text);
const isFalling = (list) => list.every(({ score }, i) => i === 0 || score <= list[i - 1].score);

let translator;
beforeAll(async () => {
  vi.spyOn(console, "error").mockImplementation(() => {});
  await useBackend("wasm");
  translator = await loadTranslator({ slots });
});

test("a beam's list begins with its translation, and has the scores that the pairs get", async () => {
  const options = { beamSize: 6, lengthPenalty: 0 };
  const lists = await translator.nBest(LINES, 6, { lengthPenalty: 0 });
  expect(lists.map((list) => [list.length, isFalling(list)])).toEqual([
    [6, true],
    [6, true],
  ]);
  const best = await translator.translate(LINES, options);
  expect(lists.map(([{ text }]) => text)).toEqual(best);
  const pairs = LINES.map((source, i) => ({ source, target: best[i] }));
  const scores = await translator.score(pairs);
  expect(scores.map(({ logProb }) => logProb)).toBeAllclose(
    lists.map(([{ score }]) => score),
    { atol: 1e-3 },
  );
  const { perplexity, tokens } = await translator.perplexity(pairs);
  expect(-Math.log(perplexity) * tokens).toBeCloseTo(scores[0].logProb + scores[1].logProb, 3);
});

test("a beam's list has each text once, and is full unless the beam's size was given", async () => {
  const line = ["Est-ce que vous jouez ?"];
  const [[widened], [narrow]] = [
    await translator.nBest(line, 10),
    await translator.nBest(line, 10, { beamSize: 10 }),
  ];
  expect([widened.length, new Set(textsOf(widened)).size, isFalling(widened)]).toEqual([10, 10, true]);
  expect([narrow.length, new Set(textsOf(narrow)).size]).toEqual([9, 9]);
});

test("a line of two sentences gets the best sums", async () => {
  const [first, second, both] = await translator.nBest([...LINES, LINES.join(" ")], 3);
  const sums = first.flatMap((a) =>
    second.map((b) => ({ text: `${a.text} ${b.text}`, score: a.score + b.score })),
  );
  expect(textsOf(both)).toEqual(textsOf(sums.sort((a, b) => b.score - a.score).slice(0, 3)));
});

test("minimum Bayes risk chooses as lesson 13 does, among the same samples", async () => {
  const samples = (await translator.nBest(LINES, 8, { search: "random", seed: 5 })).map(textsOf);
  expect(new Set(samples.flat()).size).toBeGreaterThan(2);
  const chrf = (candidate, reference) => corpusChrf([candidate], [[reference]]).score;
  expect(await translator.translate(LINES, { search: "mbr", samples: 8, seed: 5 })).toEqual(
    samples.map((some) => slots.minimumBayesRisk(some, chrf)),
  );
});

test("top-k of 1 and a tiny top-p are greedy, at any temperature", async () => {
  const greedy = await translator.translate(LINES, { search: "greedy" });
  for (const cut of [{ topK: 1 }, { topP: 1e-6 }])
    expect(await translator.translate(LINES, { ...cut, temperature: 5 })).toEqual(greedy);
});

test("top-p keeps the nucleus of lesson 14, among the top k", () => {
  const shares = fc.uniqueArray(fc.integer({ min: 1, max: 1000 }), { minLength: 1, maxLength: 20 });
  const normalized = (values) =>
    Float32Array.from(values, (it) => Math.log(it / values.reduce((a, b) => a + b)));
  fc.assert(
    fc.property(
      shares,
      fc.integer({ min: 1, max: 25 }),
      fc.integer({ min: 0, max: 98 }),
      (values, topK, percent) => {
        const topP = (percent + 0.4321) / 100;
        const [row] = truncated(
          decoderFrom([1], () => [...normalized(values)]),
          1,
          { topK, topP },
        ).step([1]);
        const least = values
          .toSorted((a, b) => b - a)
          .slice(0, topK)
          .at(-1);
        const expected = slots.nucleus(normalized(values.map((it) => (it >= least ? it : 0))), topP);
        expect([...row.keys()].filter((id) => row[id] > -Infinity)).toEqual(
          expected.toSorted((a, b) => a - b),
        );
      },
    ),
    { seed: 1 },
  );
});

test("a translator runs with other weights, and wants them all", async () => {
  const { targetEmbedding, ...rest } = translator.weights;
  const blank = translator.withWeights({ ...rest, targetEmbedding: targetEmbedding.mul(0) });
  expect((await blank.perplexity(cookingPairs(2))).perplexity).toBeAllclose(translator.target.size, {
    rtol: 1e-3,
  });
  expect(() => translator.withWeights(rest)).toThrow(/targetEmbedding is missing/);
});

test("the command prints a line of JSON for each line, and scores given pairs", () => {
  const run = (...args) => mtlab(["translate", "--backend", "wasm", ...args], { input: `${LINES[0]}\n\n` });
  const printed = (...args) =>
    run("--json", ...args)
      .stdout.trim()
      .split("\n")
      .map((line) => JSON.parse(line));
  const hypothesis = { text: expect.any(String), score: expect.any(Number) };
  const lists = printed("--n-best", "2", "--length-penalty", "0");
  expect(lists).toEqual([
    { source: LINES[0], hypotheses: [hypothesis, hypothesis] },
    { source: "", hypotheses: [{ text: "", score: 0 }] },
  ]);
  const [[{ text, score }], file] = [lists[0].hypotheses, path.join(scratch(), "given.en")];
  fs.writeFileSync(file, `${text}\n`);
  expect(printed("--score", file)[0].score).toBeCloseTo(score, 2);
  fs.writeFileSync(file, "a\nb\nc\n");
  expect(run("--score", file).stderr).toMatch(/has 2 lines but .* has 3 lines/);
  expect(run("--n-best", "2", "--search", "greedy")).toMatchObject({ status: 2, stdout: "" });
});

test("a flag that the search would pass over is named", () => {
  expect(mtlab(["translate", "--temperature", "0.5", "Oui."])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("--temperature has no effect on --search beam_search"),
  });
});
