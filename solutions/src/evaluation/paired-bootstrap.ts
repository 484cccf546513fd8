import { type Random } from "mtlab";
import { addCounts, type BleuCounts } from "./bleu-counts";
import { bleuFromCounts } from "./bleu-score";

/** `count` indices below `count`, drawn with replacement. */
export function resample(count: number, random: Random): number[] {
  // BEGIN SOLUTION
  return Array.from({ length: count }, () => Math.floor(random() * count));
  // END SOLUTION
}

/** The system's BLEU minus the baseline's, on each of `samples` resampled test sets. */
export function bootstrapDifferences(
  baseline: BleuCounts[],
  system: BleuCounts[],
  samples: number,
  random: Random,
): number[] {
  // BEGIN SOLUTION
  return Array.from({ length: samples }, () => {
    const picks = resample(baseline.length, random);
    const score = (sentences: BleuCounts[]): number =>
      bleuFromCounts(addCounts(picks.map((i) => sentences[i])));
    return score(system) - score(baseline);
  });
  // END SOLUTION
}
