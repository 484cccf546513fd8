import { maskedSoftmax, tf, type Tensor } from "mtlab";

/**
 * How much each query looks at each key: queries [B, H, T, D/H], keys [B, H, S, D/H] → [B, H, T, S].
 * `mask` broadcasts to that shape, and is true where a query may look. Without one it may look anywhere.
 */
export function attentionWeights(queries: Tensor, keys: Tensor, mask?: Tensor): Tensor {
  // BEGIN SOLUTION
  const headWidth = queries.shape[queries.rank - 1];
  const scores = tf.matMul(queries, keys, false, true).div(Math.sqrt(headWidth)); // [B, H, T, S]
  return maskedSoftmax(scores, mask);
  // END SOLUTION
}

/** For each query, the weighted mean of the values [B, H, S, D/H]: → [B, H, T, D/H]. */
export function attention(queries: Tensor, keys: Tensor, values: Tensor, mask?: Tensor): Tensor {
  // BEGIN SOLUTION
  return tf.matMul(attentionWeights(queries, keys, mask), values);
  // END SOLUTION
}
