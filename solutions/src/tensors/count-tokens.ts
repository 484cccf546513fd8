import { type Tensor } from "mtlab";

/** How many tokens a batch [B, T, D] holds. */
export function countTokens(x: Tensor): number {
  // BEGIN SOLUTION
  const [batch, length] = x.shape;
  return batch * length;
  // END SOLUTION
}
