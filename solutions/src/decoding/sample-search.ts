import { largest, type Decoder, type SamplingOptions } from "mtlab";
import { generate } from "./generate";

/**
 * Draws a token from softmax(logProbs / temperature): the first one at which the running sum of
 * probabilities exceeds `uniform`, a number in [0, 1).
 */
export function sampleToken(logProbs: Float32Array, temperature: number, uniform: number): number {
  // BEGIN SOLUTION
  const best = logProbs[largest(logProbs, 1)[0]]; // taken off, so that a low temperature can't round all to 0
  const weights = logProbs.map((logProb) => Math.exp((logProb - best) / temperature));
  const threshold = uniform * weights.reduce((total, weight) => total + weight, 0);
  let sum = 0;
  return weights.findIndex((weight) => (sum += weight) > threshold);
  // END SOLUTION
}

/** Draws each next token at random, with one call of `random(sentence)` for each. */
export function sampleSearch(decoder: Decoder, { temperature, random }: SamplingOptions): number[][] {
  // BEGIN SOLUTION
  return generate(decoder, (logProbs, sentence) => sampleToken(logProbs, temperature, random(sentence)));
  // END SOLUTION
}
