import { type BleuCounts } from "./bleu-counts";

/** 1 for a hypothesis that is long enough, and less the shorter it falls. */
export function brevityPenalty(hypothesisLength: number, referenceLength: number): number {
  // BEGIN SOLUTION
  return hypothesisLength < referenceLength ? Math.exp(1 - referenceLength / hypothesisLength) : 1;
  // END SOLUTION
}

/** BLEU, from 0 to 100. It is 0 if any of the four orders has no match. */
export function bleuFromCounts({ matches, totals, hypothesisLength, referenceLength }: BleuCounts): number {
  // BEGIN SOLUTION
  if (matches.includes(0)) return 0;
  const precisions = matches.map((count, i) => count / totals[i]);
  const mean = precisions.reduce((product, precision) => product * precision) ** (1 / 4);
  return 100 * brevityPenalty(hypothesisLength, referenceLength) * mean;
  // END SOLUTION
}
