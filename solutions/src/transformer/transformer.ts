import { dotRows, type Model, type Tensor } from "mtlab";
import { paddingMask } from "../attention/masks";
import { decoderLayer } from "./decoder-layer";
import { embed } from "./embed";
import { encoderLayer } from "./encoder-layer";
import { layerNorm } from "./layer-norm";

/** Source ids [B, S] → the memory [B, S, D]: embedding, dropout, each layer, the final norm. */
export function encode(model: Model, source: Tensor): Tensor {
  // BEGIN SOLUTION
  const sourceMask = paddingMask(source);
  let x = model.dropout(embed(source, model.sourceEmbedding, 0));
  for (const layer of model.encoderLayers) x = encoderLayer(x, sourceMask, layer, model);
  return layerNorm(x, model.encoderNorm);
  // END SOLUTION
}

/** The decoder's input ids [B, T] → its final states [B, T, D]. `memory` is the encoding of `source`. */
export function decode(model: Model, target: Tensor, memory: Tensor, source: Tensor): Tensor {
  // BEGIN SOLUTION
  const sourceMask = paddingMask(source);
  let x = model.dropout(embed(target, model.targetEmbedding, 0));
  for (const layer of model.decoderLayers) x = decoderLayer(x, memory, sourceMask, layer, model);
  return layerNorm(x, model.decoderNorm);
  // END SOLUTION
}

/** Scores each state against each token's row of the output embedding: [..., D] → [..., V]. */
export function outputLogits(model: Model, states: Tensor): Tensor {
  // BEGIN SOLUTION
  return dotRows(states, model.outputEmbedding);
  // END SOLUTION
}

/** The whole model: source ids [B, S] and the decoder's input ids [B, T] → logits [B, T, V]. */
export function transformer(model: Model, source: Tensor, target: Tensor): Tensor {
  // BEGIN SOLUTION
  const memory = encode(model, source);
  return outputLogits(model, decode(model, target, memory, source));
  // END SOLUTION
}
