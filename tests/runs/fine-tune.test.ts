import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { readPairs } from "../../lab/text/corpus";
import { loadModel, readOwnModel } from "../../lab/storage/model-files";
import { importModel } from "../../lab/published/convert/import-model";
import { tf, useBackend } from "../../lab/tensor";
import { createDifferentiator } from "../../lab/translation/train/gradient";
import { completeOptions } from "../../lab/runs/options/rules";
import { train } from "../../lab/runs/train";
import { loadTranslator } from "../../lab/runs/translator";
import * as slots from "../../solutions/src";
import { mtlab, ROOT, scratch } from "../support/cli";
import { randomPairs, slopeAt, tinyModel, toyCorpus } from "../support/models";

const QUICK = { tokensPerBatch: 64, maxTrainSteps: 8, bleuSentences: 0 };
const run = (options, controls) =>
  train({ ...QUICK, data, outputDir: scratch(), ...options }, { slots, ...controls });
const bytesOf = (folder) => fs.readFileSync(path.join(folder, "model.safetensors"));

let data, first, marian;
beforeAll(async () => {
  data = toyCorpus();
  await useBackend("wasm");
  vi.spyOn(console, "error").mockImplementation(() => {});
  first = path.dirname((await run({ debug: true, vocabSize: 100 })).modelDir);
  marian = scratch();
  await importModel(path.join(ROOT, "tests/fixtures/published/marian"), {
    out: marian,
    sourceLang: "fr",
    targetLang: "en",
  });
});

async function perplexityOf(modelDir) {
  const translator = await loadTranslator({ slots, modelDir });
  const { perplexity } = await translator.perplexity(readPairs(data, "valid", "fr", "en"));
  translator.dispose();
  return perplexity;
}

test.each([undefined, 2])(
  "a run and a Marian model go on from where they were, at LoRA rank %s",
  async (loraRank) => {
    for (const initFrom of [first, marian]) {
      const [before, tensors] = [await perplexityOf(initFrom), tf.memory().numTensors];
      const still = await run({ initFrom, loraRank, lr: 1e-9, maxTrainSteps: 1 });
      expect(still.perplexity).toBeAllclose(before);
      const tuned = await run({ initFrom, loraRank, lr: 0.003 });
      expect(tuned.perplexity).toBeLessThan(0.98 * before);
      expect(await perplexityOf(tuned.modelDir)).toBeAllclose(tuned.perplexity);
      expect(tf.memory().numTensors).toBe(tensors);
    }
  },
);

test("LoRA changes the layers' matrices alone, each by a matrix of its rank", async () => {
  const { modelDir } = await run({ initFrom: first, loraRank: 1, weightDecay: 0.1 });
  const [before, after] = [path.join(first, "model"), modelDir].map((folder) => readOwnModel(folder).arrays);
  for (const [name, { shape, values }] of Object.entries(after)) {
    const change = values.map((value, i) => value - before[name].values[i]);
    expect(change.some(Boolean), name).toBe(name.endsWith(".weight"));
    // At rank 1, any two rows are multiples of each other.
    const at = (row, column) => 1e3 * change[row * shape[1] + column];
    if (name.endsWith(".weight")) expect(at(0, 1) * at(2, 3)).toBeCloseTo(at(0, 3) * at(2, 1), 2);
  }
});

test("a LoRA run resumes to the same weights with its first model gone, and threads give the same", async () => {
  const initFrom = scratch();
  fs.cpSync(path.join(first, "model"), initFrom, { recursive: true });
  const options = {
    initFrom,
    loraRank: 2,
    evalEvery: 4,
    workers: 2,
    attentionDropout: 0.1,
    activationDropout: 0.1,
  };
  const whole = await run(options);
  const [config, threaded] = [path.join(whole.modelDir, "../options.json"), scratch()];
  expect(mtlab(["train", "--config", config, "--output-dir", threaded, "--backend", "wasm"]).status).toBe(0);
  expect(bytesOf(path.join(threaded, "model")).equals(bytesOf(whole.modelDir))).toBe(true);

  const [outputDir, stop] = [scratch(), new AbortController()];
  expect(
    (await run({ ...options, outputDir }, { signal: stop.signal, onMetrics: () => stop.abort() })).steps,
  ).toBe(4);
  fs.rmSync(initFrom, { recursive: true });
  expect(bytesOf((await run({ outputDir }, { resume: true })).modelDir).equals(bytesOf(whole.modelDir))).toBe(
    true,
  );
});

test("the shipped model goes by that name, and keeps its sizes and its tokenizer", async () => {
  const { modelDir } = await run({ initFrom: "shipped", maxTrainSteps: 1, debug: true });
  const [shipped, tuned] = [loadModel(), loadModel(modelDir)];
  expect(tuned.config).toMatchObject({
    embedDim: shipped.config.embedDim,
    maxLength: shipped.config.maxLength,
  });
  const tokenizerOf = ({ folder }) =>
    JSON.parse(fs.readFileSync(path.join(folder, "tokenizer.json"), "utf8"));
  expect(tokenizerOf(tuned).model).toEqual(tokenizerOf(shipped).model);
});

test("characters that a model lacks get pieces, which survive resuming, and LoRA says that it adds none", async () => {
  const pairs = [{ source: "12 °C, 5 µm", target: "Straße: 12 °C, 5 µm z" }];
  const corpus = { train: pairs, valid: pairs };
  for (const initFrom of ["shipped", marian]) {
    const outputDir = scratch();
    await run({ initFrom, outputDir, maxTrainSteps: 1 }, { corpus });
    const { modelDir, perplexity } = await run({ outputDir, maxTrainSteps: 2 }, { corpus, resume: true });
    const { source, target, dispose } = await loadTranslator({ slots, modelDir });
    expect(await source.decode(await source.encode([pairs[0].source]))).toEqual([pairs[0].source]);
    expect(await target.decode(await target.encode([pairs[0].target]))).toEqual([pairs[0].target]);
    expect(perplexity).toBeLessThan(1e6);
    const old = await loadTranslator({ slots, modelDir: initFrom });
    expect(await target.encode(["The cat sleeps."])).toEqual(await old.target.encode(["The cat sleeps."]));
    [dispose, old.dispose].forEach((free) => free());
  }
  await run({ initFrom: marian, loraRank: 2, maxTrainSteps: 1 }, { corpus });
  expect(console.error).toHaveBeenCalledWith(expect.stringMatching(/no piece for .*°.*Without --lora-rank/));
});

test("refuses what the first model rules out, and never replaces it", async () => {
  await expect(run({ loraRank: 4 })).rejects.toThrow(/--init-from/);
  await expect(run({ initFrom: first, embedDim: 64 })).rejects.toThrow(/--embed-dim can't be changed/);
  await expect(run({ initFrom: first, tokenizer: "t.json" })).rejects.toThrow(/--tokenizer can't be changed/);
  await expect(run({ initFrom: first, loraRank: 4, optimizer: "muon" })).rejects.toThrow(/Muon/);
  await expect(run({ initFrom: "nowhere" })).rejects.toThrow(/no model at nowhere/);
  const before = bytesOf(path.join(first, "model"));
  for (const initFrom of [first, path.join(first, "checkpoints/step-8")])
    await expect(run({ initFrom, outputDir: first }, { overwrite: true })).rejects.toThrow(/would replace/);
  await expect(run({ initFrom: marian, modelFile: marian }, { overwrite: true })).rejects.toThrow(
    /would replace/,
  );
  expect(bytesOf(path.join(first, "model")).equals(before)).toBe(true);
});

test.each([
  [{ attentionDropout: 0.3 }, undefined],
  [{ activationDropout: 0.3 }, undefined],
  [{ activationDropout: 0.3 }, "swish"],
])("%o with the activation %s is seeded, and has the right gradient", (given, activation) => {
  const { config, weights } = tinyModel({ activation });
  const measure = (options, named, step = 1) => {
    const { differentiate, dispose } = createDifferentiator(
      slots,
      config,
      completeOptions({ dropout: 0, ...options }),
    );
    const result = differentiate(named, { batches: [randomPairs(3)], labelCount: 12, seeds: [step] });
    return (dispose(), { ...result, loss: result.loss.arraySync() });
  };
  const plain = measure({}, weights).loss;
  const { loss, gradient } = measure(given, weights);
  expect(new Set([plain, loss, measure(given, weights).loss, measure(given, weights, 2).loss]).size).toBe(3);
  const [rate] = Object.keys(given);
  expect(measure({ [rate]: 1e-9 }, weights).loss).toBeCloseTo(plain, 4);
  const lossAt = (targetEmbedding) => tf.scalar(measure(given, { ...weights, targetEmbedding }).loss);
  expect(gradient.dataSync()[13]).toBeCloseTo(slopeAt(lossAt, [weights.targetEmbedding], 0, 13, 1e-3), 2);
});
