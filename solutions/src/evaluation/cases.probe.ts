// Made-up translations and counts for lesson 9's probes.
import type { Random } from "mtlab";
import { randomInteger, upTo } from "mtlab/authoring";
import type { BleuCounts } from "./bleu-counts";

const WORDS = ["the", "a", "cat", "dog", "saw", "bit", "old", "red"];

/** Nonsense from so few words that some repeat. */
export function randomWords(random: Random, count: number): string[] {
  return upTo(count).map(() => WORDS[randomInteger(random, 0, WORDS.length - 1)]);
}

/** Two sentences that share five words in a row, and so match at every order, among words of their own. */
export function nearMiss(
  random: Random,
  hypothesisLength: number,
  referenceLength: number,
): { hypothesis: string; reference: string } {
  const shared = randomWords(random, 5);
  return {
    hypothesis: `${[...shared, ...randomWords(random, hypothesisLength - 5)].join(" ")}.`,
    reference: `${[...randomWords(random, referenceLength - 5), ...shared].join(" ")}.`,
  };
}

/** Counts that a sentence of 8 words or more could have, with a match at every order. */
export function randomCounts(random: Random, hypothesisLength: number, referenceLength: number): BleuCounts {
  const words = randomInteger(random, 7, Math.min(hypothesisLength, referenceLength) - 1);
  return {
    matches: upTo(4).map((i) => words - 2 * i),
    totals: upTo(4).map((i) => hypothesisLength - i),
    hypothesisLength,
    referenceLength,
  };
}
