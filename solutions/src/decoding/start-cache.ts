import { type Cache, type Model, type Tensor } from "mtlab";
import { paddingMask } from "../attention/masks";
import { keysAndValues } from "../attention/multi-head-attention";
import { encode } from "../transformer/transformer";

/** Does, once, all the work that depends on the source ids [B, S] alone. */
export function startCache(model: Model, source: Tensor): Cache {
  // BEGIN SOLUTION
  const memory = encode(model, source);
  return {
    position: 0,
    self: [],
    cross: model.decoderLayers.map((layer) => keysAndValues(memory, layer.crossAttention, model.heads)),
    sourceMask: paddingMask(source),
  };
  // END SOLUTION
}
