// The paired bootstrap (Koehn, 2004), as sacreBLEU does it: could two systems differ this much by the luck of
// the test set? Draw many test sets from the one that we have, and score both systems on each.
import { randomInteger, seededRandom } from "../../shared/random";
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
  /** How often chance alone gives a difference as large, in either direction. Below 0.05 is called significant. */
  pValue: number;
  signature: string;
}

function meanOf(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function estimate(score: number, drawn: number[]): Estimate {
  const sorted = drawn.toSorted((a, b) => a - b);
  const tail = Math.floor(sorted.length / 40);
  return { score, mean: meanOf(drawn), margin: (sorted[sorted.length - 1 - tail] - sorted[tail]) / 2 };
}

/** Compares two systems' translations of the same sentences. `references` has one array for each reference file. */
export function pairedBootstrap(
  baseline: string[],
  system: string[],
  references: string[][],
  { metric = bleuMetric(), samples = 1000, seed = 12345 }: BootstrapOptions = {},
): Comparison {
  const counts = [baseline, system].map((hypotheses) => [...countSentences(metric, hypotheses, references)]);
  const scores = counts.map((sentences) => metric.score(sumCounts(sentences)));
  const random = seededRandom(seed, "bootstrap");
  const drawn: number[][] = [[], []];
  for (let sample = 0; sample < samples; sample++) {
    // Both systems get the same sentences: that is the pairing.
    const picks = baseline.map(() => randomInteger(random, 0, baseline.length - 1));
    counts.forEach((sentences, which) =>
      drawn[which].push(metric.score(sumCounts(picks.map((i) => sentences[i])))),
    );
  }
  // Centred on zero, the drawn differences show what chance does between two systems that are equally good.
  const differences = drawn[0].map((score, sample) => Math.abs(drawn[1][sample] - score));
  const centre = meanOf(differences);
  const real = Math.abs(scores[1] - scores[0]);
  // sacreBLEU has `>` here, which calls a system significantly different from itself.
  const asLarge = differences.filter((difference) => difference - centre >= real).length;
  return {
    baseline: estimate(scores[0], drawn[0]),
    system: estimate(scores[1], drawn[1]),
    pValue: (asLarge + 1) / (samples + 1),
    signature: signatureOf(metric, references.length, `bs:${samples}`, `seed:${seed}`),
  };
}
