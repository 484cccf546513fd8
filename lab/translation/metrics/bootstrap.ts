// The paired bootstrap (Koehn, 2004), as sacreBLEU does it: could two systems differ this much by the luck of
// the test set? Draw many test sets from the one that we have, and score both systems on each.
// Where a system was trained several times, its runs are drawn too, so that the luck of training counts as well.
import { randomInteger, seededRandom, type Random } from "../../shared/random";
import { bleuMetric } from "./bleu";
import { countSentences, type Metric, signatureOf, sumCounts } from "./metric";

export interface BootstrapOptions {
  /** BLEU by default. */
  metric?: Metric;
  /** How many test sets to draw: 1,000 by default. */
  samples?: number;
  seed?: number;
}

export interface Estimate {
  /** On the real test set. */
  score: number;
  /** Over the drawn test sets. */
  mean: number;
  /** Half the width of the interval that holds 95% of their scores. */
  margin: number;
}

export interface Comparison {
  baseline: Estimate;
  system: Estimate;
  /** The system less the baseline, and the interval that holds 95% of the drawn differences. */
  difference: { score: number; low: number; high: number };
  /** How often chance alone gives a difference as large, in either direction. Below 0.05 is called significant. */
  pValue: number;
  signature: string;
}

export function meanOf(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function middleInterval(values: number[]): { low: number; high: number } {
  const sorted = values.toSorted((a, b) => a - b);
  const tail = Math.floor(sorted.length / 40);
  return { low: sorted[tail], high: sorted[sorted.length - 1 - tail] };
}

function estimate(score: number, drawn: number[]): Estimate {
  const { low, high } = middleInterval(drawn);
  return { score, mean: meanOf(drawn), margin: (high - low) / 2 };
}

/** As many items, drawn with replacement. */
function resample<T>(items: T[], random: Random): T[] {
  return items.map(() => items[randomInteger(random, 0, items.length - 1)]);
}

/** Compares two systems' translations of the same sentences. `references` has one array for each reference file. */
export function pairedBootstrap(
  baseline: string[],
  system: string[],
  references: string[][],
  { metric = bleuMetric(), ...options }: BootstrapOptions = {},
): Comparison {
  const countsOf = (lines: string[]): RunCounts => [...countSentences(metric, lines, references)];
  return compareRuns([countsOf(baseline)], [countsOf(system)], references.length, { metric, ...options });
}

/** The metric's counts for each sentence. */
type RunCounts = number[][];

/** The same for systems of one or more runs each. A system's score is the mean over its runs. */
export function compareRuns(
  baseline: RunCounts[],
  system: RunCounts[],
  referenceCount: number,
  { metric, samples = 1000, seed = 12345 }: BootstrapOptions & { metric: Metric },
): Comparison {
  const sentences = [...baseline[0].keys()];
  const scoreOn = (picks: number[], runs: RunCounts[]): number =>
    meanOf(runs.map((counts) => metric.score(sumCounts(picks.map((i) => counts[i])))));
  const scores = [baseline, system].map((runs) => scoreOn(sentences, runs));
  const forSentences = seededRandom(seed, "bootstrap");
  const forRuns = seededRandom(seed, "runs");
  const drawn: number[][] = [[], []];
  for (let sample = 0; sample < samples; sample++) {
    // Both systems get the same sentences: that is the pairing.
    const picks = resample(sentences, forSentences);
    [baseline, system].forEach((runs, which) => drawn[which].push(scoreOn(picks, resample(runs, forRuns))));
  }
  const gains = drawn[0].map((score, sample) => drawn[1][sample] - score);
  // Centred on zero, the drawn differences show what chance does between two systems that are equally good.
  const differences = gains.map(Math.abs);
  const centre = meanOf(differences);
  const real = Math.abs(scores[1] - scores[0]);
  // sacreBLEU has `>` here, which calls a system significantly different from itself.
  const asLarge = differences.filter((difference) => difference - centre >= real).length;
  return {
    baseline: estimate(scores[0], drawn[0]),
    system: estimate(scores[1], drawn[1]),
    difference: { score: scores[1] - scores[0], ...middleInterval(gains) },
    pValue: (asLarge + 1) / (samples + 1),
    signature: signatureOf(metric, referenceCount, `bs:${samples}`, `seed:${seed}`),
  };
}
