// Scores several systems, each of which may have been trained several times, and compares them with a baseline.
import { compareRuns, meanOf, type BootstrapOptions, type Comparison } from "./bootstrap";
import { countSentences, signatureOf, sumCounts, type Metric } from "./metric";

export interface System {
  name: string;
  /** The translations of each training run. */
  runs: string[][];
}

/** One system under one metric. */
export interface SystemScore {
  system: string;
  /** The metric's. */
  name: string;
  /** The mean over the runs. */
  score: number;
  signature: string;
  /** With several runs: the score of each, and their sample standard deviation. */
  runs?: number[];
  deviation?: number;
  /** With a baseline, for every system but that. */
  comparison?: Comparison;
}

/** With `bootstrap`, the first system is the baseline. */
export function scoreSystems(
  systems: System[],
  references: string[][],
  metric: Metric,
  bootstrap?: BootstrapOptions,
): SystemScore[] {
  const counts = systems.map(({ runs }) =>
    runs.map((lines) => [...countSentences(metric, lines, references)]),
  );
  return systems.map(({ name }, i) => {
    const runs = counts[i].map((sentences) => metric.score(sumCounts(sentences)));
    const score = meanOf(runs);
    const result: SystemScore = {
      system: name,
      name: metric.name,
      score,
      signature: signatureOf(metric, references.length),
    };
    if (runs.length > 1) {
      const squares = runs.reduce((sum, run) => sum + (run - score) ** 2, 0);
      result.runs = runs;
      result.deviation = Math.sqrt(squares / (runs.length - 1));
    }
    if (bootstrap && i > 0)
      result.comparison = compareRuns(counts[0], counts[i], references.length, { ...bootstrap, metric });
    return result;
  });
}
