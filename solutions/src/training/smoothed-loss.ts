import { labelLogProbs, PAD, type Tensor } from "mtlab";

/**
 * Cross-entropy against a target that gives 1 − `smoothing` to the label and spreads `smoothing` evenly
 * over all V tokens. Logits [..., V] and label ids [...] → the mean over the labels that aren't `PAD`.
 */
export function smoothedLoss(logits: Tensor, labels: Tensor, smoothing: number): Tensor {
  // BEGIN SOLUTION
  const { ofLabel, mean } = labelLogProbs(logits, labels); // each [...]
  const losses = ofLabel.mul(smoothing - 1).sub(mean.mul(smoothing));
  const real = labels.notEqual(PAD).toFloat();
  return losses.mul(real).sum().div(real.sum());
  // END SOLUTION
}
