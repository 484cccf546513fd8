import fc from "fast-check";
import { expect, test } from "vitest";
import { tf } from "../../../lab/tensor";
import { planBatches } from "../../../lab/translation/train/batches";
import { splitShard } from "../../../lab/runs/threads/shards";
import { startWorkers } from "../../../lab/runs/threads/training";
import { createLearner } from "../../../lab/translation/train/learner";
import { completeOptions } from "../../../lab/runs/options/rules";
import { packPairs } from "../../../lab/runs/packed";
import { autoRate, rateFactor } from "../../../lab/translation/train/schedule";
import * as slots from "../../../solutions/src";
import { onEachBackend, randomPairs, TINY } from "../../support/models";

function learnerWith(given, own = slots) {
  const config = { ...TINY, decoderLayers: 1 };
  const options = completeOptions({ optimizer: "adam", ...given });
  return createLearner(own, config, options, { workers: startWorkers({ config, options }) });
}
const valuesOf = async (learner) =>
  Object.values((await learner.state()).weights).map(({ values }) => values);

onEachBackend((test) => {
  test("over 60 steps the loss falls and the tensor count is flat", async () => {
    const before = tf.memory().numTensors;
    const [learner, pairs] = [learnerWith({}), randomPairs(4)];
    const held = () => [tf.memory().numTensors, tf.backend().numDataIds()];
    const first = (await learner.step([pairs], 0.01, 1)).loss;
    const count = held();
    let last;
    for (let step = 2; step <= 60; step++) last = (await learner.step([pairs], 0.01, step)).loss;
    expect(held()).toEqual(count);
    expect(last).toBeLessThan(first / 2);
    await learner.dispose();
    expect(tf.memory().numTensors).toBe(before);
  });

  test("accumulating over batches equals one big batch", async () => {
    const pairs = randomPairs(7);
    const [whole, parts] = [0, 1].map(() => learnerWith({ dropout: 0, adamEpsilon: 1e-3 }));
    const [one, two] = [
      await whole.step([pairs], 0.01, 1),
      await parts.step([pairs.slice(0, 2), pairs.slice(2)], 0.01, 1),
    ];
    expect(Object.values(two)).toBeAllclose(Object.values(one));
    expect(await valuesOf(parts)).toBeAllclose(await valuesOf(whole));
  });

  test("shards of a step add up to the whole step", async () => {
    const pairs = randomPairs(7);
    const [whole, shared] = [1, 3].map((workers) => learnerWith({ workers, dropout: 0, adamEpsilon: 1e-3 }));
    const [one, three] = [await whole.step([pairs], 0.01, 1), await shared.step([pairs], 0.01, 1)];
    expect(Object.values(three)).toBeAllclose(Object.values(one));
    expect(await valuesOf(shared)).toBeAllclose(await valuesOf(whole));
  });

  test("Adam's first step moves a weight by the rate, after weight decay", async () => {
    const learner = learnerWith({ weightDecay: 0.5 });
    await learner.step([randomPairs(4)], 0.1, 1);
    // Each gain starts at 1, and decays to 0.95.
    expect((await learner.weights())["decoderNorm.gain"].sub(0.95).abs()).toBeAllclose(Array(12).fill(0.1));
  });

  test("clipping shortens the gradient that Adam sees", async () => {
    const learner = learnerWith({ clipGrad: 0.01 });
    expect((await learner.step([randomPairs(4)], 0.1, 1)).gradientNorm).toBeGreaterThan(0.1);
    expect(Math.hypot(...(await learner.state()).optimizer.mean.values)).toBeAllclose(0.01 * (1 - 0.9), {
      atol: 1e-7,
    });
  });

  test("Adafactor learns, with far less state than the weights", async () => {
    const [learner, pairs] = [learnerWith({ optimizer: "adafactor" }), randomPairs(4)];
    const losses = [];
    for (let step = 1; step <= 20; step++) losses.push((await learner.step([pairs], 0.1, step)).loss);
    expect(losses.at(-1)).toBeLessThan(0.7 * losses[0]);
    const size = (arrays) => Object.values(arrays).reduce((sum, { values }) => sum + values.length, 0);
    expect(size((await learner.state()).optimizer)).toBeLessThan(size((await learner.state()).weights) / 2);
  });

  test("Muon moves a matrix about equally in every direction, leaves the rest to Adam, and leaks nothing", async () => {
    const learner = learnerWith({ optimizer: "muon", init: "xavier", lr: 0.1, muonLr: 0.02, dropout: 0 });
    const [name, pairs] = ["encoderLayers.0.selfAttention.value.weight", randomPairs(30)];
    const before = (await learner.weights())[name].clone();
    await learner.step([pairs], 0.1, 1);
    const move = (await learner.weights())[name].sub(before).div(0.02);
    // The twelve singular values lie near 1, save one that the layer norm has removed.
    const gram = move.matMul(move, true);
    expect(move.square().sum().arraySync() / 11).toBeAllclose(1, { atol: 0.35 });
    expect(gram.square().sum().arraySync() / 11).toBeAllclose(1, { atol: 0.45 });
    expect((await learner.weights())["decoderNorm.gain"].sub(1).abs()).toBeAllclose(Array(12).fill(0.1));
    const count = tf.memory().numTensors;
    await learner.step([pairs], 0.1, 2);
    expect(tf.memory().numTensors).toBe(count);
  });

  test("a NaN loss is named, and changes no weight", async () => {
    const learner = learnerWith({}, { ...slots, smoothedLoss: (logits) => logits.sum().mul(NaN) });
    const before = await valuesOf(learner);
    await expect(learner.step([randomPairs(2)], 0.1, 7)).rejects.toThrow(/loss became NaN at step 7.*--lr/);
    expect(await valuesOf(learner)).toEqual(before);
  });
});

test("an epoch meets every pair once, within the batch limit, and the next one differs", async () => {
  const property = fc.asyncProperty(
    fc.nat(),
    fc.integer({ min: 8, max: 60 }),
    fc.integer({ min: 1, max: 3 }),
    async (seed, tokensPerBatch, accumulation) => {
      const pairs = randomPairs(90, seed);
      const plan = planBatches(
        { train: packPairs(13, pairs) },
        completeOptions({ seed, tokensPerBatch, gradientAccumulationSteps: accumulation }),
      );
      const epoch = async (n) =>
        (
          await Promise.all(
            Array.from({ length: plan.stepsPerEpoch }, (_, i) =>
              plan.batchesOf(n * plan.stepsPerEpoch + i + 1),
            ),
          )
        ).flat();
      const [first, second] = [await epoch(0), await epoch(1)];
      const sorted = (some) => some.map((pair) => JSON.stringify(pair)).sort();
      for (const batches of [first, second]) expect(sorted(batches.flat())).toEqual(sorted(pairs));
      for (const batch of first) {
        const longest =
          Math.max(...batch.flatMap(({ source, target }) => [source.length, target.length])) + 1;
        expect(batch.length * longest).toBeLessThanOrEqual(tokensPerBatch);
      }
      expect(second).not.toEqual(first);
      expect(await epoch(0)).toEqual(first);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 20 });
});

test.each([13, 70_000])("packed pairs come back as they went in, with %i pieces", (size) => {
  const pairs = randomPairs(9000, 1, size);
  const packed = packPairs(size, pairs);
  expect(Array.from({ length: packed.length }, (_, i) => packed.at(i))).toEqual(pairs);
  expect(pairs.map((_, i) => packed.lengthOf(i, "target"))).toEqual(pairs.map(({ target }) => target.length));
});

test("shards hold every pair of a step once, no empty batch, and dropout of their own", () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1, maxLength: 6 });
  const property = fc.property(sizes, fc.integer({ min: 1, max: 5 }), (batchSizes, workers) => {
    const batches = batchSizes.map((size, seed) => randomPairs(size, seed));
    const shards = splitShard({ batches, labelCount: 1, seeds: [1] }, workers);
    const parts = shards.flatMap((shard) => shard.batches);
    expect(shards.length).toBeLessThanOrEqual(workers);
    expect(parts.flat()).toHaveLength(batches.flat().length);
    expect(batches.flat().every((pair) => parts.flat().includes(pair))).toBe(true);
    expect(parts).not.toContainEqual([]);
    expect(new Set(shards.map((shard) => String(shard.seeds))).size).toBe(shards.length);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test("the schedules warm up and then fall as they should", () => {
  const at = (options, steps) =>
    steps.map((step) => rateFactor(options, step, { done: (step - 1) / 100, next: step / 100 }));
  expect(at({ schedule: "noam", numWarmupSteps: 4 }, [1, 4, 16, 64])).toBeAllclose([0.25, 1, 0.5, 0.25]);
  expect(at({ schedule: "constant", numWarmupSteps: 4 }, [2, 99])).toBeAllclose([0.5, 1]);
  expect(at({ schedule: "linear", numWarmupSteps: 20 }, [10, 20, 61, 100])).toBeAllclose([
    0.5,
    1,
    0.5,
    1 / 80,
  ]);
  expect(at({ schedule: "linear", numWarmupSteps: 0 }, [1, 51])).toBeAllclose([1, 0.5]);
  expect(at({ schedule: "linear" }, [5, 10, 56])).toBeAllclose([0.5, 1, 0.5]);
  expect(autoRate(1e6)).toBeCloseTo(0.0013117, 7);
});
