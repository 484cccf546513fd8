import { tf, type Tensor } from "mtlab";
import { accumulateGradients, type Batch } from "./accumulate-gradients";
import { clipGradients, gradientNorm } from "./clip-gradients";
import { noamRate } from "./noam-rate";

/** A model in training, and how it is to be trained. */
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

/** One update from all of `batches`. Gives their loss, and the gradient's norm before clipping. */
export function trainStep(learner: Learner, batches: Batch[], step: number): { loss: number; norm: number } {
  // BEGIN SOLUTION
  return tf.tidy(() => {
    const { loss, gradients } = accumulateGradients(learner.lossOf, learner.weights, batches);
    const rate = noamRate(step, learner.width, learner.warmup);
    learner.update(clipGradients(gradients, learner.maxNorm), rate);
    return { loss, norm: gradientNorm(gradients) };
  });
  // END SOLUTION
}
