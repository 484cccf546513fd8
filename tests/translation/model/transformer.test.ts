import { expect } from "vitest";
import { pairTensors } from "../../../lab/translation/model/batch";
import { createDecoder } from "../../../lab/translation/model/decoder";
import { measurePerplexity } from "../../../lab/translation/model/perplexity";
import { assembleModel } from "../../../lab/translation/model/weights";
import { tf, useBackend } from "../../../lab/tensor";
import { backpropagate } from "../../../lab/tensor/backpropagate";
import { BOS, EOS, UNK } from "../../../lab/text/tokenizer/special";
import { translateIds } from "../../../lab/translation/translate/search";
import * as slots from "../../../solutions/src";
import { onEachBackend, randomPairs, slopeAt, tinyModel } from "../../support/models";
import { testWith } from "../../support/outside";

const VARIANTS = [{}, { postNorm: true, embeddings: "untied", sourceVocabSize: 17 }];

function lossAndWeights(changes) {
  const { config, weights } = tinyModel(changes);
  const loss = (...values) => {
    const model = assembleModel(
      config,
      Object.fromEntries(Object.keys(weights).map((name, i) => [name, values[i]])),
    );
    const { source, target, labels } = pairTensors(randomPairs(3));
    return slots.smoothedLoss(slots.transformer(model, source, target), labels, 0.1);
  };
  return [loss, Object.values(weights)];
}

/** The full forward pass's log-probabilities after each prefix of `target`. */
function fullPass(model, source, target) {
  return tf.tidy(() => {
    const batch = pairTensors([{ source, target }]);
    return tf.logSoftmax(slots.transformer(model, batch.source, batch.target)).arraySync()[0];
  });
}

testWith("native")("both backends give the same loss and gradients", async () => {
  for (const changes of VARIANTS) {
    const results = [];
    for (const backend of ["wasm", "native"]) {
      await useBackend(backend);
      const [loss, weights] = lossAndWeights(changes);
      const { value, gradients } = backpropagate(() => loss(...weights), weights);
      results.push([value.dataSync(), ...gradients.map((gradient) => gradient.dataSync())]);
    }
    expect(results[0]).toBeAllclose(results[1]);
  }
});

onEachBackend((test) => {
  test("every weight's gradient agrees with finite differences", () => {
    const [loss, weights] = lossAndWeights({ decoderLayers: 1 });
    backpropagate(() => loss(...weights), weights).gradients.forEach((gradient, which) => {
      const steepest = gradient.abs().flatten().argMax().dataSync()[0];
      expect(gradient.dataSync()[steepest]).toBeAllclose(slopeAt(loss, weights, which, steepest, 1e-3), {
        atol: 2e-3,
        rtol: 0.02,
      });
    });
  });

  test("decodeStep, step by step, equals the full forward pass, also after rows are swapped", () => {
    for (const changes of VARIANTS) {
      const { model } = tinyModel(changes);
      const pairs = randomPairs(3).map(({ source }, i) => ({ source, target: [4 + i, 9, 5 + i, 7] }));
      const decoder = createDecoder(
        slots,
        model,
        pairs.map((pair) => pair.source),
      );
      let rows = pairs;
      for (let position = 0; position <= 4; position++) {
        const logProbs = decoder.step(rows.map(({ target }) => [BOS, ...target][position]));
        expect(logProbs).toBeAllclose(
          rows.map(({ source, target }) => fullPass(model, source, target)[position]),
          { atol: 1e-4 },
        );
        decoder.select([2, 0, 1, 0]);
        rows = [2, 0, 1, 0].map((row) => rows[row]);
      }
      decoder.restart();
      expect(decoder.step([BOS, BOS, BOS])).toBeAllclose(
        pairs.map(({ source }) => fullPass(model, source, [])[0]),
        { atol: 1e-4 },
      );
    }
  });

  test("on a tiny vocabulary a beam wide enough equals exhaustive search", () => {
    const [size, longest, source] = [5, 3, [4, 3, 4]];
    const grow = (tokens) =>
      tokens.at(-1) === EOS || tokens.length === longest
        ? [tokens]
        : [...Array(size).keys()].flatMap((token) => grow([...tokens, token]));
    for (const [seed, lengthPenalty, unkPenalty] of [
      [1, 0, 0],
      [2, 1, 0],
      [3, 0.6, 2],
    ]) {
      const { model } = tinyModel(
        { sourceVocabSize: size, targetVocabSize: size, embeddings: "untied" },
        seed,
      );
      const ranked = grow([]).map((tokens) => {
        const logProbs = fullPass(model, source, tokens);
        const score = tokens.reduce(
          (sum, token, i) => sum + logProbs[i][token] - (token === UNK ? unkPenalty : 0),
          0,
        );
        return { tokens, rank: score / tokens.length ** lengthPenalty };
      });
      const best = ranked.sort((a, b) => b.rank - a.rank)[0].tokens.filter((token) => token !== EOS);
      const decoder = { ...createDecoder(slots, model, [source]), maxLengths: [longest] };
      expect(slots.beamSearch(decoder, { beamSize: size ** longest, lengthPenalty, unkPenalty })).toEqual([
        best,
      ]);
    }
  });

  test("a translation doesn't depend on its batch, and beam 1 is greedy", () => {
    const { model } = tinyModel({ embeddings: "untied" });
    const sources = randomPairs(5).map((pair) => pair.source);
    for (const search of ["random", "greedy", "beam_search"]) {
      const alone = sources.map((source) => translateIds(slots, model, [source], { search })[0]);
      expect(translateIds(slots, model, sources, { search })).toEqual(alone);
    }
    expect(translateIds(slots, model, sources, { beamSize: 1 })).toEqual(
      translateIds(slots, model, sources, { search: "greedy" }),
    );
    const sample = (seed) => translateIds(slots, model, sources, { search: "random", seed });
    expect(sample(0)).toEqual(sample(0));
    expect(sample(0)).not.toEqual(sample(1));
  });

  test("perplexity counts each real token and each EOS, and no padding", () => {
    const [{ model }, pairs] = [tinyModel(), randomPairs(6)];
    const logProbs = pairs.flatMap(({ source, target }) =>
      fullPass(model, source, target).map((row, i) => row[[...target, EOS][i]]),
    );
    const { perplexity, tokens } = measurePerplexity(slots, model, pairs);
    expect(tokens).toBe(logProbs.length);
    expect(perplexity).toBeAllclose(Math.exp(-logProbs.reduce((a, b) => a + b) / tokens));
  });
});
