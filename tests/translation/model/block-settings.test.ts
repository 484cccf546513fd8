// An activation or a dropout inside a block reaches every right answer, or the run is refused.
import { beforeAll, expect, test } from "vitest";
import { loadAnswers } from "../../../lab/classroom/answers/saved-answers";
import { useBackend } from "../../../lab/tensor";
import { completeOptions } from "../../../lab/runs/options/rules";
import { assembleModel } from "../../../lab/translation/model/weights";
import { createDifferentiator } from "../../../lab/translation/train/gradient";
import { translateIds } from "../../../lab/translation/translate/search";
import * as reference from "../../../solutions/src";
import { KIT } from "../../support/catalog";
import { scratch } from "../../support/cli";
import { randomPairs, tinyModel } from "../../support/models";
import { answered, edit, save } from "../../support/notebooks";

beforeAll(() => useBackend("wasm"));

const IGNORING = [
  ["multi-head-attention", "settingsOf(weights)", "{} as any"],
  ["feed-forward", "settingsOf(weights)", "{} as any"],
];
const OWN_SOFTMAX = [
  "attention",
  "maskedSoftmax(scores, mask)",
  "((it) => it.div(it.sum(-1, true)))(scores.exp().mul(mask?.toFloat() ?? 1))",
];

function answersWith(...edits) {
  const folder = scratch();
  for (const id of ["04-attention", "05-transformer", "06-training", "07-decoding", "08-beam-search"]) {
    const isHere = ([exercise]) => KIT.exercise(exercise).lesson === id;
    save(
      folder,
      `${id}.ipynb`,
      edits.filter(isHere).reduce((notebook, change) => edit(notebook, ...change), answered(id)),
    );
  }
  return loadAnswers(KIT, folder);
}

function gradientOf(slots, options = { attentionDropout: 0.3, activationDropout: 0.3 }) {
  const { config, weights } = tinyModel({ activation: "gelu" });
  const { differentiate } = createDifferentiator(slots, config, completeOptions(options));
  return differentiate(weights, { batches: [randomPairs(3)], labelCount: 12, seeds: [1] }).gradient;
}

test("answers that leave the settings out, and one with a softmax of its own that uses them, train as the reference does", async () => {
  const expected = gradientOf(reference);
  expect(gradientOf(reference, {})).not.toBeAllclose(expected);
  const ignoring = await answersWith(...IGNORING);
  for (const slots of [ignoring, ignoring, await answersWith(OWN_SOFTMAX)])
    expect(gradientOf(slots)).toBeAllclose(expected);
});

test("attention dropout that can't be applied is refused", async () => {
  const slots = await answersWith(OWN_SOFTMAX, ...IGNORING);
  expect(() => gradientOf(slots)).toThrow("--attention-dropout didn't reach");
});

test("a ReLU that is written out in a layer is refused for a model with GELU, and runs any other", async () => {
  const inline =
    "layer.feedForward.contract.bias.add(h.matMul(layer.feedForward.expand.weight).add(layer.feedForward.expand.bias).relu().matMul(layer.feedForward.contract.weight))";
  const slots = await answersWith(["decode-step", "feedForward(h, layer.feedForward)", inline]);
  const translate = (code, activation) => {
    const { config, weights } = tinyModel({ activation });
    return translateIds(code, assembleModel(config, weights), [[4, 5, 6]]);
  };
  expect(translate(slots)).toEqual(translate(reference));
  expect(() => translate(slots, "gelu")).toThrow("need more than a ReLU");
});
