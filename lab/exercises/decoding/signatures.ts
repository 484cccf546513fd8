// Written by `npm run generate`. Don't edit it.
import type {
  Cache,
  Decoder,
  KeysAndValues,
  Model,
  SamplingOptions,
  StepResult,
  Tensor,
} from "../../toolkit";

export interface Answers {
  /** Does, once, all the work that depends on the source ids [B, S] alone. */
  startCache(model: Model, source: Tensor): Cache;
  /** Appends the `latest` keys and values, [B, H, 1, D/H], to the `past` ones, if there are any. */
  remember(past: KeysAndValues | undefined, latest: KeysAndValues): KeysAndValues;
  /** Feeds one token id for each row, [B]. Gives the next token's log-probabilities [B, V] and a new cache. */
  decodeStep(model: Model, tokens: Tensor, cache: Cache): StepResult;
  /**
   * Grows each sentence's translation by the token that `choose` picks, until it picks `EOS` or the
   * translation has its sentence's maximum length. The result holds neither `BOS` nor `EOS`.
   */
  generate(decoder: Decoder, choose: (logProbs: Float32Array, sentence: number) => number): number[][];
  /** Always takes the likeliest next token; on a tie, the one with the lowest id. */
  greedySearch(decoder: Decoder): number[][];
  /**
   * Draws a token from softmax(logProbs / temperature): the first one at which the running sum of
   * probabilities exceeds `uniform`, a number in [0, 1).
   */
  sampleToken(logProbs: Float32Array, temperature: number, uniform: number): number;
  /** Draws each next token at random, with one call of `random(sentence)` for each. */
  sampleSearch(decoder: Decoder, samplingOptions: SamplingOptions): number[][];
}
