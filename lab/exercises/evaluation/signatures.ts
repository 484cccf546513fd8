// Written by `npm run generate`. Don't edit it.
import type { Random } from "../../toolkit";

export interface BleuCounts {
  /** The clipped matches for n = 1, 2, 3 and 4. */
  matches: number[];
  /** How many n-grams the hypothesis has, for the same four n. */
  totals: number[];
  hypothesisLength: number;
  referenceLength: number;
}

export interface Answers {
  /** `logProbs[i][t]` is the natural logarithm of the probability of token t of sentence i. */
  perplexityOf(logProbs: number[][]): number;
  /** How often each run of `n` words occurs. A key is the words with single spaces between them. */
  ngramCounts(words: string[], n: number): Map<string, number>;
  /** How many of the hypothesis's n-grams match, each at most as often as the reference has it. */
  clippedCount(hypothesis: string[], reference: string[], n: number): number;
  /** The counts of one translation against its reference. */
  sentenceCounts(hypothesis: string, reference: string): BleuCounts;
  /** The counts of one or more sentences, added up place by place. */
  addCounts(sentences: BleuCounts[]): BleuCounts;
  /** 1 for a hypothesis that is long enough, and less the shorter it falls. */
  brevityPenalty(hypothesisLength: number, referenceLength: number): number;
  /** BLEU, from 0 to 100. It is 0 if any of the four orders has no match. */
  bleuFromCounts(bleuCounts: BleuCounts): number;
  /** The BLEU of a test set. `references[i]` is the one reference of `hypotheses[i]`. */
  bleu(hypotheses: string[], references: string[]): number;
  /** `count` indices below `count`, drawn with replacement. */
  resample(count: number, random: Random): number[];
  /** The system's BLEU minus the baseline's, on each of `samples` resampled test sets. */
  bootstrapDifferences(
    baseline: BleuCounts[],
    system: BleuCounts[],
    samples: number,
    random: Random,
  ): number[];
  /** The lowest and highest value that remain when a fortieth of them, rounded down, is dropped at each end. */
  middleInterval(values: number[]): [low: number, high: number];
}
