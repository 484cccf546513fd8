import { meanSquare, scaleAndShift, tf, type Norm, type Tensor } from "mtlab";

/** Gives each token's D numbers mean 0 and variance 1 (with ε = 1e-5), then the learned gain and bias. */
export function layerNorm(x: Tensor, { gain, bias }: Norm): Tensor {
  // BEGIN SOLUTION
  const centered = x.sub(x.mean(-1, true));
  const variance = meanSquare(centered); // [..., 1]
  const normalized = centered.mul(tf.rsqrt(variance.add(1e-5)));
  return scaleAndShift(normalized, gain, bias);
  // END SOLUTION
}
