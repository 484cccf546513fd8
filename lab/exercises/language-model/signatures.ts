// Written by `npm run generate`. Don't edit it.
import type {
  BlockWeights,
  GatedWeights,
  KeysAndValues,
  LanguageCache,
  LanguageModel,
  LanguageSettings,
  LanguageStep,
  Tensor,
} from "../../toolkit";

export interface Answers {
  /** Divides each token's D numbers by √(their mean square + ε), and multiplies by the gain [D]. */
  rmsNorm(x: Tensor, gain: Tensor, epsilon: number): Tensor;
  /** [T, W/2], for the T positions from `start` on. At position p, pair i has the angle p / base^(2i / W). */
  rotaryAngles(start: number, length: number, headWidth: number, base: number): Tensor;
  /** Turns each pair of columns (i, i + W/2) of `x`, [B, H, T, W], by its angle in `angles`, [T, W/2]. */
  rotate(x: Tensor, angles: Tensor): Tensor;
  /** contract(swish(gate(x)) × expand(x)), where swish(z) = z × sigmoid(z): [B, T, D] → [B, T, D]. */
  swiGlu(x: Tensor, weights: GatedWeights): Tensor;
  /**
   * Queries [B, H, T, W] look at keys and values [B, G, S, W]: → [B, H, T, W]. The first H/G heads share group 0,
   * the next H/G group 1, and so on. `mask` is [T, S] or [B, 1, T, S].
   */
  groupedAttention(queries: Tensor, keysAndValues: KeysAndValues, mask?: Tensor): Tensor;
  /**
   * One block, on T new tokens: [B, T, D] → [B, T, D]. `past` holds the keys and values of the earlier tokens, if
   * there are any, and `seen` is that with the new ones appended.
   */
  languageBlock(
    x: Tensor,
    block: BlockWeights,
    settings: LanguageSettings,
    angles: Tensor,
    past?: KeysAndValues,
    mask?: Tensor,
  ): { output: Tensor; seen: KeysAndValues };
  /** Ids [B, T] that follow those in the cache → their final states [B, T, D], and a new cache. */
  languageStates(
    model: LanguageModel,
    tokens: Tensor,
    cache: LanguageCache,
    mask?: Tensor,
  ): { states: Tensor; cache: LanguageCache };
  /** Feeds ids [B, T]. Gives the log-probabilities of the token after the last one, [B, V], and a new cache. */
  languageStep(model: LanguageModel, tokens: Tensor, cache: LanguageCache, mask?: Tensor): LanguageStep;
  /** The ids of the fewest likeliest tokens whose probabilities add up to `p` or more, likeliest first. */
  nucleus(logProbs: Float32Array, p: number): number[];
  /** Draws as `sampleToken` does at temperature 1, once every token outside the nucleus has been made impossible. */
  sampleTopP(logProbs: Float32Array, p: number, uniform: number): number;
}
