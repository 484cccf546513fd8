import { dense, settingsOf, type AttentionWeights, type KeysAndValues, type Tensor } from "mtlab";
import { attention, attentionWeights } from "./attention";
import { mergeHeads, splitHeads } from "./heads";

/** Projects what will be looked at, [B, S, D], into keys and values, each [B, H, S, D/H]. */
export function keysAndValues(x: Tensor, weights: AttentionWeights, heads: number): KeysAndValues {
  // BEGIN SOLUTION
  return {
    keys: splitHeads(dense(x, weights.key), heads),
    values: splitHeads(dense(x, weights.value), heads),
  };
  // END SOLUTION
}

/** Lets each position of `x` look at the keys and values, with every head: [B, T, D] → [B, T, D]. */
export function multiHeadAttention(
  x: Tensor,
  { keys, values }: KeysAndValues,
  weights: AttentionWeights,
  heads: number,
  mask?: Tensor,
): Tensor {
  // BEGIN SOLUTION
  const { dropout } = settingsOf(weights);
  const queries = splitHeads(dense(x, weights.query), heads); // [B, H, T, D/H]
  const mixed = dropout
    ? dropout(attentionWeights(queries, keys, mask)).matMul(values)
    : attention(queries, keys, values, mask); // [B, H, T, D/H]
  return dense(mergeHeads(mixed), weights.output);
  // END SOLUTION
}
