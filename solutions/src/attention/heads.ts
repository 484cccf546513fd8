import { type Tensor } from "mtlab";

/** Gives each head its own slice of the width: [B, T, D] → [B, H, T, D/H]. */
export function splitHeads(x: Tensor, heads: number): Tensor {
  // BEGIN SOLUTION
  const [batch, length, width] = x.shape;
  return x
    .reshape([batch, length, heads, width / heads]) // [B, T, H, D/H]
    .transpose([0, 2, 1, 3]);
  // END SOLUTION
}

/** Lays the heads side by side again: [B, H, T, D/H] → [B, T, D]. */
export function mergeHeads(x: Tensor): Tensor {
  // BEGIN SOLUTION
  const [batch, heads, length, headWidth] = x.shape;
  return x
    .transpose([0, 2, 1, 3]) // [B, T, H, D/H]
    .reshape([batch, length, heads * headWidth]);
  // END SOLUTION
}
