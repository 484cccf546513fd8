import { labelLogProbs, type Tensor } from "mtlab";

/** What `F.cross_entropy` gives: scores [N, V] and labels [N], or [B, V, T] and [B, T] → a scalar. */
export function torchCrossEntropy(
  scores: Tensor,
  labels: Tensor,
  ignoreIndex: number,
  smoothing: number,
): Tensor {
  // BEGIN SOLUTION
  const logits = scores.rank === 3 ? scores.transpose([0, 2, 1]) : scores; // [..., V]
  const counted = labels.notEqual(ignoreIndex);
  const safeLabels = labels.mul(counted.toInt()); // an ignored label becomes 0, which exists
  const { ofLabel, mean } = labelLogProbs(logits, safeLabels);
  const losses = ofLabel.mul(smoothing - 1).sub(mean.mul(smoothing));
  const real = counted.toFloat();
  return losses.mul(real).sum().div(real.sum());
  // END SOLUTION
}
