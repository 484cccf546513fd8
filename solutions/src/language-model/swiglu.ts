import { dense, type GatedWeights, type Tensor } from "mtlab";

/** A feed-forward block in which a gate decides how much of each feature gets through: [B, T, D] → [B, T, D]. */
export function swiGlu(x: Tensor, weights: GatedWeights): Tensor {
  // BEGIN SOLUTION
  const gate = dense(x, weights.gate); // [B, T, F]
  const opening = gate.mul(gate.sigmoid());
  return dense(opening.mul(dense(x, weights.expand)), weights.contract);
  // END SOLUTION
}
