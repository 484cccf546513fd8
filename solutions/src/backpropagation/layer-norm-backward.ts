import { tf, type Tensor } from "mtlab";
import { broadcastBackward } from "./broadcast-backward";

/** The gradients of `x` [..., D], of the gain [D] and of the bias [D], for lesson 5's layer norm (ε = 1e-5). */
export function layerNormBackward(x: Tensor, gain: Tensor, dy: Tensor): Tensor[] {
  // BEGIN SOLUTION
  const centered = x.sub(x.mean(-1, true));
  const scale = tf.rsqrt(centered.square().mean(-1, true).add(1e-5));
  const normalized = centered.mul(scale);
  const dNormalized = dy.mul(gain);
  const throughMean = dNormalized.mean(-1, true);
  const throughVariance = normalized.mul(dNormalized.mul(normalized).mean(-1, true));
  const dx = dNormalized.sub(throughMean).sub(throughVariance).mul(scale);
  return [dx, broadcastBackward(dy.mul(normalized), gain.shape), broadcastBackward(dy, gain.shape)];
  // END SOLUTION
}
