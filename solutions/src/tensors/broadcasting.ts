import { type Tensor } from "mtlab";

/** Multiplies each token's vector by that token's weight: [B, T, D] and [B, T] → [B, T, D]. */
export function weighTokens(x: Tensor, weights: Tensor): Tensor {
  // BEGIN SOLUTION
  return x.mul(weights.expandDims(-1)); // [B, T, D] with [B, T, 1]
  // END SOLUTION
}

/** Subtracts from each token's D numbers their own mean: [B, T, D] → [B, T, D]. */
export function centerTokens(x: Tensor): Tensor {
  // BEGIN SOLUTION
  return x.sub(x.mean(-1, true)); // [B, T, D] with [B, T, 1]
  // END SOLUTION
}
