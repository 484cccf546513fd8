import { type Norm, type Settings, type Tensor } from "mtlab";
import { layerNorm } from "./layer-norm";

/**
 * Adds what `block` makes of `x`, after dropout, back onto `x`. The block's input is normalized
 * (pre-norm) or, when `settings.postNorm` is true, the sum is.
 */
export function residual(x: Tensor, norm: Norm, settings: Settings, block: (x: Tensor) => Tensor): Tensor {
  // BEGIN SOLUTION
  if (settings.postNorm) return layerNorm(x.add(settings.dropout(block(x))), norm);
  return x.add(settings.dropout(block(layerNorm(x, norm))));
  // END SOLUTION
}
