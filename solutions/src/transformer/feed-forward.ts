import { dense, settingsOf, type FeedForwardWeights, type Tensor } from "mtlab";

/** Works on each token alone: widen, ReLU, narrow again. [B, T, D] → [B, T, D]. */
export function feedForward(x: Tensor, weights: FeedForwardWeights): Tensor {
  // BEGIN SOLUTION
  const { activation } = settingsOf(weights);
  const widened = dense(x, weights.expand); // [B, T, F]
  const hidden = activation ? activation(widened) : widened.relu();
  return dense(hidden, weights.contract);
  // END SOLUTION
}
