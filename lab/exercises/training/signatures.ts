// Written by `npm run generate`. Don't edit it.
import type { Tensor } from "../../toolkit";

export interface Batch {
  source: Tensor;
  target: Tensor;
  labels: Tensor;
}

export interface Learner {
  weights: Tensor[];
  /** The mean loss over one batch's real labels. */
  lossOf(batch: Batch): Tensor;
  /** The optimizer: it moves the weights, given a gradient for each and the learning rate. */
  update(gradients: Tensor[], rate: number): void;
  /** For `noamRate`. */
  width: number;
  warmup: number;
  /** For `clipGradients`. */
  maxNorm: number;
}

export interface Answers {
  /** What the decoder reads (`target`) and what it should say (`labels`) for these translations: each int32 [B, T]. */
  shiftTargets(translations: number[][]): { target: Tensor; labels: Tensor };
  /**
   * Cross-entropy against a target that gives 1 − `smoothing` to the label and spreads `smoothing` evenly
   * over all V tokens. Logits [..., V] and label ids [...] → the mean over the labels that aren't `PAD`.
   */
  smoothedLoss(logits: Tensor, labels: Tensor, smoothing: number): Tensor;
  /** The learning rate at `step`, counted from 1: it climbs for `warmup` steps, and then falls as 1/√step. */
  noamRate(step: number, width: number, warmup: number): number;
  /** The length of the one long vector that all these tensors' numbers make together. */
  gradientNorm(gradients: Tensor[]): number;
  /** The gradients, all scaled by one factor so that their norm is `maxNorm`, if it was greater. */
  clipGradients(gradients: Tensor[], maxNorm: number): Tensor[];
  /**
   * The mean loss over all the real labels of `batches`, and its gradient for each of `weights`.
   * `lossOf` gives the mean over one batch's real labels.
   */
  accumulateGradients(
    lossOf: (batch: Batch) => Tensor,
    weights: Tensor[],
    batches: Batch[],
  ): { loss: number; gradients: Tensor[] };
  /** One update from all of `batches`. Gives their loss, and the gradient's norm before clipping. */
  trainStep(learner: Learner, batches: Batch[], step: number): { loss: number; norm: number };
}
