import { bleuWords } from "mtlab";
import { clippedCount } from "./ngram-matches";

/** All that BLEU needs to know of a sentence, or of many. */
export interface BleuCounts {
  /** The clipped matches for n = 1, 2, 3 and 4. */
  matches: number[];
  /** How many n-grams the hypothesis has, for the same four n. */
  totals: number[];
  hypothesisLength: number;
  referenceLength: number;
}

/** The counts of one translation against its reference. */
export function sentenceCounts(hypothesis: string, reference: string): BleuCounts {
  // BEGIN SOLUTION
  const [found, wanted] = [bleuWords(hypothesis), bleuWords(reference)];
  const orders = [1, 2, 3, 4];
  return {
    matches: orders.map((n) => clippedCount(found, wanted, n)),
    totals: orders.map((n) => Math.max(0, found.length - n + 1)),
    hypothesisLength: found.length,
    referenceLength: wanted.length,
  };
  // END SOLUTION
}

/** The counts of one or more sentences, added up place by place. */
export function addCounts(sentences: BleuCounts[]): BleuCounts {
  // BEGIN SOLUTION
  return sentences.reduce((sum, next) => ({
    matches: sum.matches.map((count, i) => count + next.matches[i]),
    totals: sum.totals.map((count, i) => count + next.totals[i]),
    hypothesisLength: sum.hypothesisLength + next.hypothesisLength,
    referenceLength: sum.referenceLength + next.referenceLength,
  }));
  // END SOLUTION
}
