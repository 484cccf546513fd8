// Which pairs each step learns from. Every epoch shuffles the pairs, batches them by length and shuffles the batches.
import { seededRandom, shuffled } from "../../shared/random";
import { batchByLength, type IdPair } from "../model/batch";
import type { TrainOptions } from "./options";

export interface Dataset {
  readonly length: number;
  at(index: number): IdPair;
  lengthOf(index: number, side: keyof IdPair): number;
}

export interface TrainingPairs {
  train: Dataset;
  /** With noise, each epoch has pairs of its own. `train` then holds those of the first. */
  pairsOf?(epoch: number): Promise<Dataset>;
}

export interface BatchPlan {
  stepsPerEpoch: number;
  /** The batches of a step, counted from 1. They follow from the seed, so a resumed run meets the same ones. */
  batchesOf(step: number): Promise<IdPair[][]>;
}

interface Epoch {
  index: number;
  pairs: Dataset;
  /** Each batch is a list of indices into `pairs`. */
  batches: number[][];
}

function planEpoch(index: number, pairs: Dataset, options: TrainOptions): Epoch {
  const limit = options.batchSize ? { sentences: options.batchSize } : { tokens: options.tokensPerBatch };
  const random = seededRandom(options.seed, "epoch", index);
  const order = shuffled(Array(pairs.length).keys(), random);
  return { index, pairs, batches: shuffled(batchByLength(order, pairs.lengthOf, limit), random) };
}

export function planBatches({ train, pairsOf }: TrainingPairs, options: TrainOptions): BatchPlan {
  const batchesPerStep = options.gradientAccumulationSteps;
  let epoch = planEpoch(0, train, options);
  // Every epoch uses as many batches as the first. With noise, a few are therefore left out or met twice.
  const batchesPerEpoch = epoch.batches.length;
  const stepsPerEpoch = Math.ceil(batchesPerEpoch / batchesPerStep);
  return {
    stepsPerEpoch,
    async batchesOf(step) {
      const index = Math.floor((step - 1) / stepsPerEpoch);
      if (index !== epoch.index) epoch = planEpoch(index, (await pairsOf?.(index)) ?? train, options);
      const { batches, pairs } = epoch;
      const first = ((step - 1) % stepsPerEpoch) * batchesPerStep;
      const count = Math.min(batchesPerStep, batchesPerEpoch - first);
      return Array.from({ length: count }, (_, i) => batches[(first + i) % batches.length].map(pairs.at));
    },
  };
}
