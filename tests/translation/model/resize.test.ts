import { beforeAll, expect, test } from "vitest";
import { seededRandom } from "../../../lab/shared/random";
import { resizeEmbeddings } from "../../../lab/translation/model/resize";
import { assembleModel } from "../../../lab/translation/model/weights";
import { tf, useBackend } from "../../../lab/tensor";
import { randomWeights } from "../../support/models";

beforeAll(() => useBackend("wasm"));

function modelWith(embeddings) {
  const sizes = {
    sourceVocabSize: 6,
    targetVocabSize: 6,
    embedDim: 4,
    hiddenDim: 4,
    encoderLayers: 1,
    decoderLayers: 1,
  };
  const config = { ...sizes, embeddings, heads: 2, postNorm: false };
  return assembleModel(config, randomWeights(config, seededRandom(1)));
}
const tablesOf = (model) => [model.sourceEmbedding, model.targetEmbedding, model.outputEmbedding];

test.each([
  ["shared", 1],
  ["tied", 2],
  ["untied", 3],
])("%s tables keep their rows and their sharing", (embeddings, distinct) => {
  const model = modelWith(embeddings);
  const before = tf.memory().numTensors;
  const grown = resizeEmbeddings(model, 8);
  expect(tf.memory().numTensors - before).toBe(distinct);
  expect(new Set(tablesOf(grown)).size).toBe(distinct);
  tablesOf(model).forEach((old, i) => {
    const rows = tablesOf(grown)[i].arraySync();
    expect(rows.slice(0, 6)).toEqual(old.arraySync());
    expect(rows.slice(6)).toBeAllclose(Array(2).fill(tf.mean(old, 0).arraySync()));
  });
});

test("each side may have its own size, unless they share a table", () => {
  const model = modelWith("tied");
  const resized = resizeEmbeddings(model, { source: 4 });
  expect(tablesOf(resized).map(({ shape }) => shape[0])).toEqual([4, 6, 6]);
  expect(resized.sourceEmbedding.arraySync()).toEqual(model.sourceEmbedding.arraySync().slice(0, 4));
  expect(() => resizeEmbeddings(modelWith("shared"), { source: 4 })).toThrow(/one table/);
  expect(() => resizeEmbeddings(model, undefined)).toThrow(/tokenizer.vocabSize/);
});
