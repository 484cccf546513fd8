import { type AttentionWeights, type Tensor } from "mtlab";
import { keysAndValues, multiHeadAttention } from "./multi-head-attention";

/** A sentence looks at itself: [B, T, D] → [B, T, D]. */
export function selfAttention(x: Tensor, weights: AttentionWeights, heads: number, mask: Tensor): Tensor {
  // BEGIN SOLUTION
  return multiHeadAttention(x, keysAndValues(x, weights, heads), weights, heads, mask);
  // END SOLUTION
}

/** The translation `x`, [B, T, D], looks at the encoded source `memory`, [B, S, D]: → [B, T, D]. */
export function crossAttention(
  x: Tensor,
  memory: Tensor,
  weights: AttentionWeights,
  heads: number,
  sourceMask: Tensor,
): Tensor {
  // BEGIN SOLUTION
  return multiHeadAttention(x, keysAndValues(memory, weights, heads), weights, heads, sourceMask);
  // END SOLUTION
}
