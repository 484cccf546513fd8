import { type EncoderLayerWeights, type Settings, type Tensor } from "mtlab";
import { selfAttention } from "../attention/self-and-cross-attention";
import { feedForward } from "./feed-forward";
import { residual } from "./residual";

/** The tokens consult each other, and then each works alone: [B, S, D] → [B, S, D]. */
export function encoderLayer(
  x: Tensor,
  sourceMask: Tensor,
  layer: EncoderLayerWeights,
  settings: Settings,
): Tensor {
  // BEGIN SOLUTION
  const { heads } = settings;
  x = residual(x, layer.selfNorm, settings, (h) => selfAttention(h, layer.selfAttention, heads, sourceMask));
  return residual(x, layer.feedForwardNorm, settings, (h) => feedForward(h, layer.feedForward));
  // END SOLUTION
}
