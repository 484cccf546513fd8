import { beforeAll, expect, test } from "vitest";
import { newModel } from "../../../lab/translation/model/new-model";
import { tf, useBackend } from "../../../lab/tensor";

const sizes = { vocabSize: 7, embedDim: 4, hiddenDim: 6, nHeads: 2, nLayers: 1 };

beforeAll(() => useBackend());

test("assigning to a listed weight changes the model, and disposing of the list frees it", () => {
  const before = tf.memory().numTensors;
  const { model, weights } = newModel(sizes);
  tf.tidy(() => weights.forEach((weight) => weight.assign(tf.fill(weight.shape, 3))));
  for (const x of [model.sourceEmbedding, model.decoderLayers[0].crossAttention.key.bias])
    expect(new Set(x.dataSync())).toEqual(new Set([3]));
  expect(new Set(weights).size).toBe(weights.length);
  tf.dispose(weights);
  expect(tf.memory().numTensors).toBe(before);
});

test("the seed decides the weights", () => {
  const table = (seed: number) => newModel({ ...sizes, seed }).model.targetEmbedding.arraySync();
  expect(table(5)).toEqual(table(5));
  expect(table(5)).not.toEqual(table(6));
});

test("impossible sizes are refused by name", () => {
  expect(() => newModel({ ...sizes, nHeads: 3 })).toThrow("3 heads can't share a width of 4");
  expect(() => newModel({ ...sizes, nLayers: 0.5 })).toThrow("nLayers must be a whole number");
});
