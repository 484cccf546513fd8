// Top-k and top-p sampling, for any `sampleSearch`: its decoder gives the unlikely tokens a probability of 0.
import type { Decoder } from "../model/types";

export interface Truncation {
  /** Draws only among this many likeliest tokens. */
  topK?: number;
  /** Draws only among the fewest likeliest tokens that have this share of the probability. */
  topP?: number;
}

/** As in Transformers, the temperature acts first, then k and then p. Tokens that tie with the last one stay. */
function withoutTail(
  logProbs: Float32Array,
  temperature: number,
  { topK = Infinity, topP = 1 }: Truncation,
): Float32Array {
  const ascending = logProbs.toSorted();
  const head = ascending.subarray(Math.max(0, ascending.length - topK));
  const masses = Float64Array.from(head, (value) => Math.exp((value - head[head.length - 1]) / temperature));
  let tailMass = (1 - topP) * masses.reduce((a, b) => a + b);
  let lowest = 0;
  while (lowest < head.length - 1 && (tailMass -= masses[lowest]) >= 0) lowest++;
  return logProbs.map((value) => (value >= head[lowest] ? value : -Infinity));
}

export function truncated(decoder: Decoder, temperature: number, truncation: Truncation): Decoder {
  if (truncation.topK === undefined && truncation.topP === undefined) return decoder;
  return {
    ...decoder,
    step: (tokens) => decoder.step(tokens).map((row) => withoutTail(row, temperature, truncation)),
  };
}
