import { tf, type Cache, type KeysAndValues, type Model, type StepResult, type Tensor } from "mtlab";
import { keysAndValues, multiHeadAttention } from "../attention/multi-head-attention";
import { embed } from "../transformer/embed";
import { feedForward } from "../transformer/feed-forward";
import { layerNorm } from "../transformer/layer-norm";
import { residual } from "../transformer/residual";
import { outputLogits } from "../transformer/transformer";

/** Appends the `latest` keys and values, [B, H, 1, D/H], to the `past` ones, if there are any. */
export function remember(past: KeysAndValues | undefined, latest: KeysAndValues): KeysAndValues {
  // BEGIN SOLUTION
  if (!past) return latest;
  return { keys: tf.concat([past.keys, latest.keys], 2), values: tf.concat([past.values, latest.values], 2) };
  // END SOLUTION
}

/** Feeds one token id for each row, [B]. Gives the next token's log-probabilities [B, V] and a new cache. */
export function decodeStep(model: Model, tokens: Tensor, cache: Cache): StepResult {
  // BEGIN SOLUTION
  const { heads } = model;
  const self: KeysAndValues[] = [];
  let x = embed(tokens.expandDims(1), model.targetEmbedding, cache.position); // [B, 1, D]
  model.decoderLayers.forEach((layer, i) => {
    x = residual(x, layer.selfNorm, model, (h) => {
      self[i] = remember(cache.self[i], keysAndValues(h, layer.selfAttention, heads));
      return multiHeadAttention(h, self[i], layer.selfAttention, heads); // all that it sees is the past
    });
    x = residual(x, layer.crossNorm, model, (h) =>
      multiHeadAttention(h, cache.cross[i], layer.crossAttention, heads, cache.sourceMask),
    );
    x = residual(x, layer.feedForwardNorm, model, (h) => feedForward(h, layer.feedForward));
  });
  const logits = outputLogits(model, layerNorm(x, model.decoderNorm).squeeze([1])); // [B, V]
  return { logProbs: tf.logSoftmax(logits), cache: { ...cache, position: cache.position + 1, self } };
  // END SOLUTION
}
