import { dense, type FeedForwardWeights, type Tensor } from "mtlab";

/** Works on each token alone: widen, ReLU, narrow again. [B, T, D] → [B, T, D]. */
export function feedForward(x: Tensor, weights: FeedForwardWeights): Tensor {
  // BEGIN SOLUTION
  const hidden = dense(x, weights.expand).relu(); // [B, T, F]
  return dense(hidden, weights.contract);
  // END SOLUTION
}
