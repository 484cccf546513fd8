// Written by `npm run generate`. Don't edit it.
import type { Tensor } from "../../toolkit";

export interface Answers {
  /** How many tokens a batch [B, T, D] holds. */
  countTokens(x: Tensor): number;
  /** A row for each token, sentence after sentence: [B, T, D] → [B × T, D]. */
  tokenRows(x: Tensor): Tensor;
  /** The mean of each sentence's token vectors: [B, T, D] → [B, D]. */
  sentenceMeans(x: Tensor): Tensor;
  /** Multiplies each token's vector by that token's weight: [B, T, D] and [B, T] → [B, T, D]. */
  weighTokens(x: Tensor, weights: Tensor): Tensor;
  /** Subtracts from each token's D numbers their own mean: [B, T, D] → [B, T, D]. */
  centerTokens(x: Tensor): Tensor;
  /** The dot product of every state with every word: [T, D] and [V, D] → [T, V]. */
  wordScores(states: Tensor, words: Tensor): Tensor;
  /** Turns scores of any size into probabilities along the last axis: [..., V] → [..., V]. */
  softmax(scores: Tensor): Tensor;
  /** The cross-entropy of each row, averaged over the rows: [T, V] and [T, V] → []. */
  meanSurprise(scores: Tensor, wanted: Tensor): Tensor;
  /** The weights after one step of gradient descent. */
  descend(loss: (weights: Tensor) => Tensor, weights: Tensor, rate: number): Tensor;
  /** The weights after `steps` steps from `start`. It leaves no other tensor behind, and `start` stays alive. */
  minimize(loss: (weights: Tensor) => Tensor, start: Tensor, rate: number, steps: number): Tensor;
}
