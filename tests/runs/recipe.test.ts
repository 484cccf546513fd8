import fs from "node:fs";
import { expect, test } from "vitest";
import { seededRandom } from "../../lab/shared/random";
import { startNoise } from "../../lab/translation/train/noise";
import { recipeForCorpus } from "../../lab/runs/options/recipe";
import { completeOptions } from "../../lab/runs/options/rules";
import { readOptionsFile } from "../../lab/runs/folder/run-folder";

test("the defaults grow with the budget", () => {
  const [short, long] = [1, 480].map((maxMinutes) => completeOptions({ maxMinutes }));
  expect(short).toMatchObject({ optimizer: "muon", init: "zero", nDecoderLayers: 1, dropout: 0 });
  for (const key of ["embedDim", "gradientAccumulationSteps", "dropout", "numWarmupSteps"])
    expect(long[key]).toBeGreaterThan(short[key]);
  expect(long.muonLr).toBeLessThan(short.muonLr);
});

test("a small corpus changes only what the user has left out, and no shipped recipe", () => {
  const changes = (given, pairs) => recipeForCorpus(given, completeOptions(given), pairs);
  expect(changes({ maxMinutes: 5 }, 8100)).toEqual({ keepBest: "bleu", dropout: 0.15 });
  expect(changes({ maxMinutes: 5 }, 29_000)).toEqual({ keepBest: "bleu" });
  expect(changes({ maxMinutes: 5, dropout: 0, keepBest: "perplexity" }, 8100)).toEqual({});
  for (const file of fs.readdirSync("data/recipes"))
    expect(
      changes(readOptionsFile(`data/recipes/${file}`), file.startsWith("multi30k") ? 29_000 : 162_154),
    ).toEqual({});
});

test("a batch or a rate that is given isn't mixed with the recipe's", () => {
  const withBudget = (given) => completeOptions({ maxMinutes: 5, ...given });
  for (const given of [{ tokensPerBatch: 300 }, { batchSize: 8 }])
    expect(withBudget(given).gradientAccumulationSteps).toBe(1);
  expect(withBudget({ gradientAccumulationSteps: 4 }).tokensPerBatch).toBe(2048);
  expect(withBudget({ optimizer: "muon", lr: 0.002 })).toMatchObject({ muonLr: 0.01, weightDecay: 0 });
  for (const given of [{ lr: 0.002 }, { maxTrainSteps: 20 }, { nEpochs: 1 }, { schedule: "noam" }])
    expect(withBudget(given).numWarmupSteps).toBeUndefined();
});

test("a short run against the clock has shortlists, unless its vocabulary is given", () => {
  expect(completeOptions({ maxMinutes: 5 })).toMatchObject({ vocabSize: 8000, shortlist: 900 });
  for (const given of [{ vocabSize: 4000 }, { tokenizer: "mine.json" }, { separateTokenizers: true }])
    expect(completeOptions({ maxMinutes: 5, ...given })).toMatchObject({ vocabSize: 4000, ...given });
  for (const given of [{ maxMinutes: 5, vocabSize: 4000 }, { maxMinutes: 480 }, { nEpochs: 1 }])
    expect(completeOptions(given).shortlist).toBeUndefined();
});

test("only a run against the clock takes its precision from the machine", () => {
  const given = [{ maxMinutes: 5 }, { maxMinutes: 5, precision: "float32" }, { nEpochs: 1 }];
  expect(given.map((options) => completeOptions(options).precision)).toEqual(["auto", "float32", "float32"]);
});

test("a rate doesn't choose the optimizer", () => {
  expect(completeOptions({ lr: 0.002 })).toMatchObject({ optimizer: "muon", lr: 0.002, init: "zero" });
  expect(completeOptions(readOptionsFile("data/recipes/multi30k.yaml")).optimizer).toBe("adam");
});

test("a size that is given takes the other sizes from the preset", () => {
  expect(completeOptions({ preset: "small" })).toMatchObject({ embedDim: 256, nLayers: 3, lr: 0.0015 });
  for (const given of [{ nLayers: 2 }, { preset: "tiny" }, { embedDim: 64 }])
    expect(completeOptions(given).nDecoderLayers).toBeUndefined();
});

test("stored options describe the same run as when they were written", () => {
  const file = "tests/fixtures/v1/run/options.json";
  const [stored, options] = [readOptionsFile(file), completeOptions(readOptionsFile(file))];
  expect(Object.keys(stored)).toHaveLength(Object.keys(JSON.parse(fs.readFileSync(file, "utf8"))).length - 2);
  expect(options).toMatchObject({ ...stored, init: "xavier", sourceNoise: 0, swapNames: 0 });
  expect(options.nEncoderLayers).toBe(stored.nEncoderLayers);
});

test("a made-up name or number is the same on both sides, and nothing else changes", () => {
  const noisy = startNoise({ sourceNoise: 0, swapNames: 1 }, seededRandom(1));
  const pair = {
    source: "Hier, Tom a vu 12 chats à Londres.",
    target: "Yesterday Tom saw 12 cats in London.",
  };
  const [first, ...copies] = noisy(pair);
  expect(first).toEqual(pair);
  expect(new Set(copies.map(({ source }) => source)).size).toBeGreaterThan(3);
  for (const { source, target } of copies) {
    const [, name, number] = /^Hier, (\p{Lu}.*) a vu (\d+) chats à Londres\.$/u.exec(source);
    expect(target).toBe(`Yesterday ${name} saw ${number} cats in London.`);
  }
});

test("a name gets fewer copies the more often it has been seen", () => {
  const noisy = startNoise({ sourceNoise: 0, swapNames: 1 }, seededRandom(1));
  const copiesOf = (name) => noisy({ source: `${name} dort.`, target: `${name} sleeps.` }).length - 1;
  const counts = Array.from({ length: 1000 }, () => copiesOf("Tom"));
  expect([counts[0], counts.at(-1), copiesOf("Ada")]).toEqual([7, 1, 7]);
});

test("retyping drops only what people leave out, and never touches the target", () => {
  const noisy = startNoise({ sourceNoise: 1, swapNames: 0 }, seededRandom(1));
  const retyped = (source) => Array.from({ length: 50 }, () => noisy({ source, target: "É." })[0]);
  expect(retyped("Où est la sœur de Tom ?")).toContainEqual({
    source: "Ou est la soeur de tom",
    target: "É.",
  });
  expect(new Set(retyped("दीदी ने दिल देखा").map(({ source }) => source))).toEqual(new Set(["दीदी ने दिल देखा"]));
});

test("the recipe for a GPU has Transformer-base's sizes", () => {
  const options = completeOptions(readOptionsFile("data/recipes/transformer-base.yaml"));
  expect(options).toMatchObject({
    nLayers: 6,
    embedDim: 512,
    hiddenDim: 2048,
    nHeads: 8,
    precision: "float32",
  });
});
