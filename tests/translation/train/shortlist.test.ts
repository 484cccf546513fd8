import fc from "fast-check";
import { expect, test } from "vitest";
import { seededRandom } from "../../../lab/shared/random";
import { tf } from "../../../lab/tensor";
import { createLearner } from "../../../lab/translation/train/learner";
import { completeOptions } from "../../../lab/runs/options/rules";
import { packPairs } from "../../../lab/runs/packed";
import { samplingProbabilities, drawShortlist } from "../../../lab/translation/train/shortlist";
import * as slots from "../../../solutions/src";
import { onEachBackend, randomPairs, TINY } from "../../support/models";

const V = 200;
const sum = (numbers) => numbers.reduce((a, b) => a + b);
const options = completeOptions({ optimizer: "adam", dropout: 0, labelSmoothing: 0, adamEpsilon: 1e-3 });
const configWith = (embeddings) => ({ ...TINY, sourceVocabSize: V, targetVocabSize: V, embeddings });

test("common pieces are always drawn, unseen ones seldom, and about as many as asked for", () => {
  const pairs = Array.from({ length: 500 }, (_, i) => ({ source: [150], target: [5, 6 + (i % 50)] }));
  const probabilities = samplingProbabilities(packPairs(V, pairs), V, 30);
  expect(sum(probabilities)).toBeCloseTo(30, 1);
  expect(probabilities[5]).toBe(1);
  expect(probabilities[150]).toBeGreaterThan(0);
  expect(probabilities[150]).toBeLessThan(probabilities[6] / 10);
  for (const all of [V, undefined])
    expect(samplingProbabilities(packPairs(V, pairs), V, all)).toBeUndefined();
});

test("a shortlist spells its batch, and the special pieces keep their ids", () => {
  const property = fc.property(fc.nat(), fc.integer({ min: 1, max: V - 1 }), (seed, drawn) => {
    const batch = randomPairs(5, seed, V);
    const { pieces, pairs } = drawShortlist(
      batch,
      samplingProbabilities(packPairs(V, batch), V, drawn),
      seededRandom(seed),
    );
    expect(pieces.slice(0, 4)).toEqual([0, 1, 2, 3]);
    expect(pairs.map(({ source, target }) => ({ source, target: target.map((at) => pieces[at]) }))).toEqual(
      batch,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

onEachBackend((test) => {
  for (const embeddings of ["shared", "tied", "untied"]) {
    test(`a shortlist that holds every piece changes nothing, with ${embeddings} embeddings`, async () => {
      const pairs = randomPairs(6, 1, V);
      const learners = [undefined, Array(V).fill(1)].map((probabilities) =>
        createLearner(slots, configWith(embeddings), options, { probabilities }),
      );
      for (const learner of learners) await learner.step([pairs], 0.01, 1);
      const states = await Promise.all(learners.map((it) => it.state()));
      const [all, listed] = states.map(({ weights }) => Object.values(weights).map(({ values }) => values));
      expect(listed).toBeAllclose(all);
    });
  }

  test("the loss on shortlists is near the true one, and the slots see a model of their size", async () => {
    const [pairs, sizes] = [randomPairs(6, 1, V), []];
    const transformer = (model, ...ids) => {
      const logits = slots.transformer(model, ...ids);
      sizes.push([logits.shape[2], model.targetEmbedding.shape[0]]);
      return logits;
    };
    const exact = await createLearner(slots, configWith("shared"), options).step([pairs], 0, 1);
    const probabilities = Array(V).fill(0.25);
    const learner = createLearner({ ...slots, transformer }, configWith("shared"), options, {
      probabilities,
    });
    const [losses, held] = [[], new Set()];
    for (let step = 1; step <= 20; step++) {
      losses.push((await learner.step([pairs], 0, step)).loss);
      held.add(tf.memory().numTensors);
    }
    expect(sum(losses) / 20).toBeAllclose(exact.loss, { atol: 0.1 });
    expect(sizes.every(([scored, rows]) => scored === rows && rows < V / 2)).toBe(true);
    expect(held.size).toBe(1);
  });
});
