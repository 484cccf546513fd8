import { PAD, type Model, type Tensor } from "mtlab";
import { paddingMask } from "../attention/masks";
import { decoderLayer } from "../transformer/decoder-layer";
import { embed } from "../transformer/embed";
import { encode } from "../transformer/transformer";

/** The decoder's residual stream, as it enters the first layer and as it leaves each: L + 1 tensors [B, T, D]. */
export function decoderStream(model: Model, source: Tensor, target: Tensor): Tensor[] {
  // BEGIN SOLUTION
  const memory = encode(model, source);
  const stream = [embed(target, model.targetEmbedding, 0)];
  for (const layer of model.decoderLayers) {
    const latest = stream[stream.length - 1];
    stream.push(decoderLayer(latest, memory, paddingMask(source), layer, model));
  }
  return stream;
  // END SOLUTION
}

/** The root mean square of the numbers of `states` [B, T, D], over the tokens of `ids` [B, T] that are not PAD. */
export function activationSize(states: Tensor, ids: Tensor): number {
  // BEGIN SOLUTION
  const isReal = ids.notEqual(PAD).toFloat();
  const ofTokens = states.square().mean(-1); // [B, T]
  return ofTokens.mul(isReal).sum().div(isReal.sum()).sqrt().dataSync()[0];
  // END SOLUTION
}
