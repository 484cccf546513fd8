// Seeded hypotheses and rows of log-probabilities. Their numbers are sixteenths, which add up without
// rounding, so a tie is a tie however an answer does its sums.
import { UNK, type Hypothesis, type Random } from "mtlab";
import { randomInteger, shuffled, upTo } from "mtlab/authoring";

export const VOCAB_SIZE = 7;

/** Ordinary tokens. */
export function randomWords(random: Random, length: number): number[] {
  return upTo(length).map(() => randomInteger(random, UNK + 1, VOCAB_SIZE - 1));
}

/** A row in which the tokens of `likely` have the values given, and all others different ones below −4. */
export function rowWith(random: Random, likely: Record<number, number> = {}): Float32Array {
  const places = shuffled(upTo(VOCAB_SIZE), random);
  return Float32Array.from(
    places,
    (place, id) => likely[id] ?? -4 - place - randomInteger(random, 1, 15) / 16,
  );
}

/** Hypotheses of one length with these scores. */
export function hypothesesWith(random: Random, length: number, scores: number[]): Hypothesis[] {
  return scores.map((score) => ({ tokens: randomWords(random, length), score }));
}

/** Only what a hypothesis must have: a finished one may keep its `parent`, or not. */
export function essentials({ tokens, score }: Hypothesis): Hypothesis {
  return { tokens, score };
}
