import { beforeAll, expect, test } from "vitest";
import { seededRandom } from "../../../lab/shared/random";
import { attentionMaps } from "../../../lab/translation/model/attention-maps";
import { pairTensors } from "../../../lab/translation/model/batch";
import { assembleModel } from "../../../lab/translation/model/weights";
import { dense, tf, useBackend } from "../../../lab/tensor";
import * as reference from "../../../solutions/src";
import { randomWeights } from "../../support/models";

const config = {
  ...{ sourceVocabSize: 12, targetVocabSize: 12, embeddings: "shared", embedDim: 8, hiddenDim: 6 },
  ...{ heads: 2, encoderLayers: 1, decoderLayers: 3, postNorm: false },
} as const;
const pair = { source: [5, 6, 7, 8], target: [9, 10, 11] };
let model;

beforeAll(async () => {
  await useBackend("wasm");
  model = assembleModel(config, randomWeights(config, seededRandom(1)));
});

test("the maps are the model's attention weights, by layer and head, and no tensor is left", () => {
  const tensors = tf.memory().numTensors;
  const maps = attentionMaps(reference, model, pair);
  expect(tf.memory().numTensors).toBe(tensors);
  expect([maps.encoder, maps.decoder, maps.cross].map((map) => tf.tensor(map).shape)).toEqual([
    [1, 2, 5, 5],
    [3, 2, 4, 4],
    [3, 2, 4, 5],
  ]);

  const [layer] = model.decoderLayers;
  const x = reference.layerNorm(
    reference.embed(pairTensors([pair]).target, model.targetEmbedding, 0),
    layer.selfNorm,
  );
  const [queries, keys] = ["query", "key"].map((name) =>
    reference.splitHeads(dense(x, layer.selfAttention[name]), 2),
  );
  expect(maps.decoder[0]).toBeAllclose(reference.attentionWeights(queries, keys, reference.causalMask(4)));
});

test("code that calls no softmax gets a message, and code that throws leaves tfjs as it was", () => {
  const { runKernel } = tf.engine();
  expect(() => attentionMaps({ transformer: () => tf.zeros([1]) }, model, pair)).toThrow(/can't be shown/);
  expect(() => attentionMaps({ transformer: () => tf.zeros([2]).reshape([3]) }, model, pair)).toThrow();
  expect(tf.engine().runKernel).toBe(runKernel);
});
