import fs from "node:fs";
import path from "node:path";
import { describe } from "vitest";
import { randomInteger, randomNormal, seededRandom } from "../../lab/shared/random";
import { toyPairs } from "../../lab/text/corpus";
import { assembleModel, mapValues, weightShapes } from "../../lab/translation/model/weights";
import { tf, useBackend } from "../../lab/tensor";
import { scratch } from "./cli";
import { testWith } from "./outside";

/** Runs a suite on each backend. It gets a `test` whose body runs with that backend chosen. */
export function onEachBackend(suite) {
  describe.each(["wasm", "native"])("on %s", (backend) => {
    const test = backend === "native" ? testWith("native") : testWith();
    suite((name, body) => test(name, () => useBackend(backend).then(() => body())), backend);
  });
}

export function noise(shape, seed = 1) {
  const random = seededRandom(seed, ...shape);
  return tf.tensor(
    new Float32Array(tf.util.sizeFromShape(shape)).map(() => randomNormal(random)),
    shape,
  );
}

/** Biases and gains are random too, so that forgetting one shows. */
export function randomWeights(config, random) {
  return mapValues(weightShapes(config), (shape, name) => {
    const spread = name.endsWith(".weight") ? 1 / Math.sqrt(shape[0]) : 0.3;
    const draw = () => (name.endsWith(".gain") ? 1 : 0) + spread * randomNormal(random);
    return tf.tensor(new Float32Array(tf.util.sizeFromShape(shape)).map(draw), shape);
  });
}

export const TINY = {
  sourceLang: "fr",
  targetLang: "en",
  jointVocabulary: true,
  sourceVocabSize: 13,
  targetVocabSize: 13,
  embeddings: "shared",
  embedDim: 12,
  hiddenDim: 10,
  heads: 3,
  encoderLayers: 1,
  decoderLayers: 2,
  postNorm: false,
  maxLength: 20,
};

export function tinyModel(changes = {}, seed = 1) {
  const config = { ...TINY, ...changes };
  const weights = randomWeights(config, seededRandom(seed));
  return { config, weights, model: assembleModel(config, weights) };
}

export function randomPairs(count, seed = 1, size = TINY.targetVocabSize) {
  const random = seededRandom(seed, "pairs");
  const ids = () =>
    Array.from({ length: randomInteger(random, 1, 7) }, () => randomInteger(random, 4, size - 1));
  return Array.from({ length: count }, () => ({ source: ids(), target: ids() }));
}

/** A folder with the toy task as a corpus. */
export function toyCorpus(size = 400) {
  const [folder, pairs] = [scratch(), toyPairs(size + 20, 1, 1000)];
  for (const [part, some] of Object.entries({ train: pairs.slice(20), valid: pairs.slice(0, 20) })) {
    fs.writeFileSync(path.join(folder, `${part}.fr`), some.map((pair) => `${pair.source}\n`).join(""));
    fs.writeFileSync(path.join(folder, `${part}.en`), some.map((pair) => `${pair.target}\n`).join(""));
  }
  return folder;
}

/** The gradient of `f` at one element of `inputs[which]`, by central differences. */
export function slopeAt(f, inputs, which, index, step = 1e-2) {
  const at = (change) =>
    tf.tidy(() => {
      const values = inputs[which].dataSync().slice();
      values[index] += change;
      return f(...inputs.with(which, tf.tensor(values, inputs[which].shape))).dataSync()[0];
    });
  return (at(step) - at(-step)) / (2 * step);
}
