// Written by `npm run generate`. Don't edit it.
import type { Tensor } from "../../../index";

export interface Answers {
  /**
   * Cross-entropy against a target that gives 1 − `smoothing` to the label and spreads `smoothing` evenly
   * over all V tokens. Logits [..., V] and label ids [...] → the mean over the labels that aren't `PAD`.
   */
  smoothedLoss(logits: Tensor, labels: Tensor, smoothing: number): Tensor;
}
