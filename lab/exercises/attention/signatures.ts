// Written by `npm run generate`. Don't edit it.
import type { AttentionWeights, KeysAndValues, Tensor } from "../../toolkit";

export interface Answers {
  /** Which positions hold a real token: ids [B, S] → bool [B, 1, 1, S]. */
  paddingMask(ids: Tensor): Tensor;
  /** Bool [T, T], true where the query (row) may look at the key (column): at itself and the past. */
  causalMask(length: number): Tensor;
  /**
   * How much each query looks at each key: queries [B, H, T, D/H], keys [B, H, S, D/H] → [B, H, T, S].
   * `mask` broadcasts to that shape, and is true where a query may look. Without one it may look anywhere.
   */
  attentionWeights(queries: Tensor, keys: Tensor, mask?: Tensor): Tensor;
  /** For each query, the weighted mean of the values [B, H, S, D/H]: → [B, H, T, D/H]. */
  attention(queries: Tensor, keys: Tensor, values: Tensor, mask?: Tensor): Tensor;
  /** Gives each head its own slice of the width: [B, T, D] → [B, H, T, D/H]. */
  splitHeads(x: Tensor, heads: number): Tensor;
  /** Lays the heads side by side again: [B, H, T, D/H] → [B, T, D]. */
  mergeHeads(x: Tensor): Tensor;
  /** Projects what will be looked at, [B, S, D], into keys and values, each [B, H, S, D/H]. */
  keysAndValues(x: Tensor, weights: AttentionWeights, heads: number): KeysAndValues;
  /** Lets each position of `x` look at the keys and values, with every head: [B, T, D] → [B, T, D]. */
  multiHeadAttention(
    x: Tensor,
    keysAndValues: KeysAndValues,
    weights: AttentionWeights,
    heads: number,
    mask?: Tensor,
  ): Tensor;
  /** A sentence looks at itself: [B, T, D] → [B, T, D]. */
  selfAttention(x: Tensor, weights: AttentionWeights, heads: number, mask: Tensor): Tensor;
  /** The translation `x`, [B, T, D], looks at the encoded source `memory`, [B, S, D]: → [B, T, D]. */
  crossAttention(
    x: Tensor,
    memory: Tensor,
    weights: AttentionWeights,
    heads: number,
    sourceMask: Tensor,
  ): Tensor;
}
