import { type DecoderLayerWeights, type Settings, type Tensor } from "mtlab";
import { causalMask } from "../attention/masks";
import { crossAttention, selfAttention } from "../attention/self-and-cross-attention";
import { feedForward } from "./feed-forward";
import { residual } from "./residual";

/** Each token reads its past and the source's `memory` [B, S, D], and then works alone: [B, T, D] → [B, T, D]. */
export function decoderLayer(
  x: Tensor,
  memory: Tensor,
  sourceMask: Tensor,
  layer: DecoderLayerWeights,
  settings: Settings,
): Tensor {
  // BEGIN SOLUTION
  const { heads } = settings;
  const [, length] = x.shape;
  const causal = causalMask(length);
  x = residual(x, layer.selfNorm, settings, (h) => selfAttention(h, layer.selfAttention, heads, causal));
  x = residual(x, layer.crossNorm, settings, (h) =>
    crossAttention(h, memory, layer.crossAttention, heads, sourceMask),
  );
  return residual(x, layer.feedForwardNorm, settings, (h) => feedForward(h, layer.feedForward));
  // END SOLUTION
}
