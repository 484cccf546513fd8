import { type Tensor } from "mtlab";

/** Turns scores of any size into probabilities along the last axis: [..., V] → [..., V]. */
export function softmax(scores: Tensor): Tensor {
  // BEGIN SOLUTION
  // Each row's largest power becomes 1, so nothing overflows and no sum is 0.
  const powers = scores.sub(scores.max(-1, true)).exp();
  return powers.div(powers.sum(-1, true));
  // END SOLUTION
}
