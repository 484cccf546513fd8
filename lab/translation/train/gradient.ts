// The gradient of one share of a step's pairs. The shares' gradients add up to the step's.
import { UserError } from "../../shared/errors";
import { seededRandom, type Random } from "../../shared/random";
import { setHiddenUnits } from "../model/activations";
import { countLabels, pairTensors, type IdPair } from "../model/batch";
import type { ModelConfig } from "../model/config";
import type { Slots } from "../model/slots";
import { assembleModel, flatten, type NamedTensors } from "../model/weights";
import { tf, type Tensor } from "../../tensor";
import { backpropagate } from "../../tensor/backpropagate";
import { createDropout } from "../../tensor/dropout";
import { withEachSoftmax } from "../../tensor/intercept";
import { withProductPrecision } from "../../tensor/kernels/precision";
import { modelWeights } from "./lora";
import type { TrainOptions } from "./options";
import { drawShortlist, narrowed } from "./shortlist";

export type TrainingSlots = Pick<Slots, "transformer" | "smoothedLoss">;

export interface Share {
  batches: IdPair[][];
  /** The labels of the whole step, over which the loss is a mean. */
  labelCount: number;
  /** With the run's seed, these decide what dropout drops, and the shortlists. */
  seeds: number[];
}

export interface Gradient<Values = Tensor> {
  loss: number;
  /** Flat, in the order of the weights. */
  gradient: Values;
}

export interface Differentiator {
  differentiate(weights: NamedTensors, share: Share): Gradient;
  dispose(): void;
}

/** The work that a pair makes. A target token passes through more layers, and is scored against every piece. */
const workOf = ({ source, target }: IdPair): number => source.length + 1 + 3 * (target.length + 1);
const workOfAll = (pairs: IdPair[]): number => pairs.reduce((sum, pair) => sum + workOf(pair), 0);

/** Cuts a batch into stretches of about equal work. A stretch may be empty. */
function cutEvenly(batch: IdPair[], count: number): IdPair[][] {
  const total = workOfAll(batch);
  const stretches = Array.from({ length: count }, (): IdPair[] => []);
  let before = 0;
  for (const pair of batch) {
    stretches[Math.floor((count * before) / total)].push(pair);
    before += workOf(pair);
  }
  return stretches;
}

/** Deals a step's batches out into at most `count` shares: whole while they go round, and the rest in stretches. */
export function shareOut(batches: IdPair[][], count: number, step: number): Share[] {
  const whole = batches.length - (batches.length % count);
  const parts = [
    ...batches.slice(0, whole),
    ...batches.slice(whole).flatMap((batch) => cutEvenly(batch, count)),
  ];
  // The largest part that is left goes to the share with the least so far.
  const [loads, ownerOf] = [Array<number>(count).fill(0), new Map<IdPair[], number>()];
  for (const part of parts.toSorted((a, b) => workOfAll(b) - workOfAll(a))) {
    const lightest = loads.indexOf(Math.min(...loads));
    ownerOf.set(part, lightest);
    loads[lightest] += workOfAll(part);
  }
  const labelCount = countLabels(batches.flat());
  return loads
    .map((_, index) => ({
      batches: parts.filter((part) => ownerOf.get(part) === index && part.length > 0),
      labelCount,
      seeds: index === 0 ? [step] : [step, index],
    }))
    .filter((share) => share.batches.length > 0);
}

/** `frozen` holds the model's weights under LoRA. With `chances`, each batch is scored on a shortlist. */
export function createDifferentiator(
  slots: TrainingSlots,
  config: ModelConfig,
  options: TrainOptions,
  frozen?: NamedTensors,
  chances?: number[],
): Differentiator {
  const dropouts = [options.dropout, options.attentionDropout, options.activationDropout].map((rate) =>
    createDropout(rate, options.seed),
  );

  // A shortlist narrows the target's table, so the source can't share it.
  const shape: ModelConfig =
    chances && config.embeddings === "shared" ? { ...config, embeddings: "tied" } : config;

  /** The slots know of one dropout. The other two are applied from below them. */
  function logitsOf(weights: NamedTensors, source: Tensor, target: Tensor, random: Random): Tensor {
    const [ofBlocks, ofAttention, ofUnits] = dropouts.map((it) => (x: Tensor) => it.apply(x, random));
    const model = assembleModel(shape, weights, ofBlocks);
    if (options.activationDropout) setHiddenUnits(model, config.activation, ofUnits);
    if (!options.attentionDropout) return slots.transformer(model, source, target);
    let softmaxes = 0;
    const logits = withEachSoftmax(
      (weights) => (softmaxes++, ofAttention(weights)),
      () => slots.transformer(model, source, target),
    );
    if (softmaxes > 0) return logits;
    throw new UserError("--attention-dropout needs an attention that calls maskedSoftmax or tf.softmax.");
  }

  function lossOf(learned: NamedTensors, batch: IdPair[], random: Random): Tensor {
    const weights = frozen ? modelWeights(learned, frozen) : learned;
    const shortlist = chances && drawShortlist(batch, chances, random);
    const { source, target, labels } = pairTensors(shortlist?.pairs ?? batch);
    const logits = shortlist
      ? logitsOf(narrowed(weights, shortlist), source, target, random).add(shortlist.corrections)
      : logitsOf(weights, source, target, random);
    return slots.smoothedLoss(logits, labels, options.labelSmoothing);
  }

  function differentiate(weights: NamedTensors, { batches, labelCount, seeds }: Share): Gradient {
    const random = seededRandom(options.seed, "dropout", ...seeds);
    let loss = 0;
    let sum: Tensor | undefined;
    for (const batch of batches) {
      const earlier = sum;
      sum = tf.tidy(() => {
        const lossOfBatch = (): Tensor => lossOf(weights, batch, random).mul(countLabels(batch) / labelCount);
        const { value, gradients } = backpropagate(lossOfBatch, Object.values(weights));
        loss += value;
        return earlier ? earlier.add(flatten(gradients)) : flatten(gradients);
      });
      earlier?.dispose();
    }
    return { loss, gradient: sum as Tensor };
  }

  return {
    differentiate: (weights, share) =>
      withProductPrecision(options.precision, () => tf.tidy(() => ({ ...differentiate(weights, share) }))),
    dispose: () => dropouts.forEach((dropout) => dropout.dispose()),
  };
}
