// The gradient of the loss on some batches. This is where training calls your `transformer` and your `smoothedLoss`.
import { seededRandom, type Random } from "../../shared/random";
import { countLabels, pairTensors, type IdPair } from "../model/batch";
import type { ModelConfig } from "../model/config";
import { runTransformer, type Slots } from "../model/slots";
import { assembleModel, flatten, type NamedTensors } from "../model/weights";
import { tf, type Tensor } from "../../tensor";
import { backpropagate } from "../../tensor/backpropagate";
import { createDropout } from "../../tensor/dropout";
import { withProductPrecision } from "../../tensor/kernels/precision";
import { modelWeights } from "./lora";
import type { TrainOptions } from "./options";
import { drawShortlist, restrictToShortlist } from "./shortlist";

export type TrainingSlots = Pick<Slots, "transformer" | "smoothedLoss">;

/** The batches of a step, or a part of them. The gradients of the parts add up to that of the step. */
export interface Shard {
  batches: IdPair[][];
  /** The labels of the whole step, over which the loss is a mean. */
  labelCount: number;
  /** With the run's seed, these decide what dropout drops, and the shortlists. */
  seeds: number[];
}

export type Gradient<Values = Tensor> = {
  loss: Values;
  /** Flat, in the order of the weights. */
  gradient: Values;
};

export const addGradients = (a: Gradient, b: Gradient): Gradient => ({
  loss: a.loss.add(b.loss),
  gradient: a.gradient.add(b.gradient),
});

export interface Differentiator {
  differentiate(weights: NamedTensors, shard: Shard): Gradient;
  dispose(): void;
}

/** `frozen` holds the model's weights under LoRA. With `probabilities`, each batch is scored on a shortlist. */
export function createDifferentiator(
  slots: TrainingSlots,
  config: ModelConfig,
  options: TrainOptions,
  frozen?: NamedTensors,
  probabilities?: number[],
): Differentiator {
  const dropouts = [options.dropout, options.attentionDropout, options.activationDropout].map((rate) =>
    rate > 0 ? createDropout(rate, options.seed) : undefined,
  );

  // A shortlist narrows the target's table, so the source can't share it.
  const modelConfig: ModelConfig =
    probabilities && config.embeddings === "shared" ? { ...config, embeddings: "tied" } : config;

  /** Gradient accumulation: each batch counts by its fraction of the labels. */
  function differentiate(weights: NamedTensors, { batches, labelCount, seeds }: Shard): Gradient {
    const random = seededRandom(options.seed, "dropout", ...seeds);
    let sum: Gradient | undefined;
    for (const batch of batches) {
      const earlier = sum;
      sum = tf.tidy(() => {
        const lossOfBatch = (): Tensor => lossOf(weights, batch, random).mul(countLabels(batch) / labelCount);
        const { value, gradients } = backpropagate(lossOfBatch, Object.values(weights));
        const latest = { loss: value, gradient: flatten(gradients) };
        return earlier ? addGradients(earlier, latest) : latest;
      });
      tf.dispose(earlier);
    }
    return sum as Gradient;
  }

  function lossOf(learned: NamedTensors, batch: IdPair[], random: Random): Tensor {
    const weights = frozen ? modelWeights(learned, frozen) : learned;
    const shortlist = probabilities && drawShortlist(batch, probabilities, random);
    const { source, target, labels } = pairTensors(shortlist?.pairs ?? batch);
    const logits = shortlist
      ? logitsOf(restrictToShortlist(weights, shortlist), source, target, random).add(shortlist.corrections)
      : logitsOf(weights, source, target, random);
    return slots.smoothedLoss(logits, labels, options.labelSmoothing);
  }

  function logitsOf(weights: NamedTensors, source: Tensor, target: Tensor, random: Random): Tensor {
    const [blocks, attention, units] = dropouts.map((it) => it && ((x: Tensor) => it.apply(x, random)));
    return runTransformer(
      slots,
      assembleModel(modelConfig, weights, { blocks, attention, units }),
      source,
      target,
    );
  }

  return {
    differentiate: (weights, shard) =>
      withProductPrecision(options.precision, () => tf.tidy(() => differentiate(weights, shard))),
    dispose: () => dropouts.forEach((dropout) => dropout?.dispose()),
  };
}
