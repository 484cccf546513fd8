// Written by `npm run generate`. Don't edit it.
import type {
  DecoderLayerWeights,
  EncoderLayerWeights,
  FeedForwardWeights,
  Model,
  Norm,
  Settings,
  Tensor,
} from "../../toolkit";

export interface Answers {
  /**
   * Row p of the result, [T, D], encodes position p. Columns 2i and 2i + 1 hold the sine and the cosine of
   * p / 10000^(2i / D). D is even.
   */
  positionalEncoding(length: number, width: number): Tensor;
  /** Ids [B, T] → [B, T, D]: each id's row of `table`, times √D, plus its position, counted from `start`. */
  embed(ids: Tensor, table: Tensor, start: number): Tensor;
  /** Gives each token's D numbers mean 0 and variance 1 (with ε = 1e-5), then the learned gain and bias. */
  layerNorm(x: Tensor, norm: Norm): Tensor;
  /** Works on each token alone: widen, ReLU, narrow again. [B, T, D] → [B, T, D]. */
  feedForward(x: Tensor, weights: FeedForwardWeights): Tensor;
  /**
   * Adds what `block` makes of `x`, after dropout, back onto `x`. The block's input is normalized
   * (pre-norm) or, when `settings.postNorm` is true, the sum is.
   */
  residual(x: Tensor, norm: Norm, settings: Settings, block: (x: Tensor) => Tensor): Tensor;
  /** Self-attention, then feed-forward, each as a residual block: [B, S, D] → [B, S, D]. */
  encoderLayer(x: Tensor, sourceMask: Tensor, layer: EncoderLayerWeights, settings: Settings): Tensor;
  /** Causal self-attention, cross-attention to `memory` [B, S, D], then feed-forward: [B, T, D] → [B, T, D]. */
  decoderLayer(
    x: Tensor,
    memory: Tensor,
    sourceMask: Tensor,
    layer: DecoderLayerWeights,
    settings: Settings,
  ): Tensor;
  /** Source ids [B, S] → the memory [B, S, D]: embedding, dropout, each layer, the final norm. */
  encode(model: Model, source: Tensor): Tensor;
  /** The decoder's input ids [B, T] → its final states [B, T, D]. `memory` is the encoding of `source`. */
  decode(model: Model, target: Tensor, memory: Tensor, source: Tensor): Tensor;
  /** Scores each state against each token's row of the output embedding: [..., D] → [..., V]. */
  outputLogits(model: Model, states: Tensor): Tensor;
  /** The whole model: source ids [B, S] and the decoder's input ids [B, T] → logits [B, T, V]. */
  transformer(model: Model, source: Tensor, target: Tensor): Tensor;
}
