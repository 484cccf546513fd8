// What BLEU, chrF and TER share: each sentence gives a few counts, and the score is a function of their sums.
// A corpus score is therefore not the mean of sentence scores, and resampling needs no second look at the text.
import { UserError } from "../../shared/errors";

/** The release of sacreBLEU whose scores these metrics equal. */
const SACREBLEU_VERSION = "2.6.0";

export interface Metric {
  name: string;
  /** The settings, as sacreBLEU's signature spells them. */
  settings: string;
  isLowerBetter?: boolean;
  count(hypothesis: string, references: string[]): number[];
  /** From 0 to 100, or for TER from 0 up. */
  score(sums: number[]): number;
}

/** The line that lets a reader compute the same score. `extras` come after the number of references. */
export function signatureOf(metric: Metric, referenceCount: number, ...extras: string[]): string {
  return [`nrefs:${referenceCount}`, ...extras, metric.settings, `version:${SACREBLEU_VERSION}`].join("|");
}

/** The counts of every sentence. `references` has one array for each reference file. */
export function* countSentences(
  metric: Metric,
  hypotheses: string[],
  references: string[][],
): Generator<number[]> {
  if (references.length === 0 || !references.every(Array.isArray)) {
    throw new UserError(
      `${metric.name} takes a list of reference lists. With one reference a sentence, pass [references].`,
    );
  }
  const unequal = references.find((lines) => lines.length !== hypotheses.length);
  if (unequal) {
    throw new UserError(
      `${metric.name} got ${hypotheses.length} translations but ${unequal.length} references. Each reference list needs one for every translation.`,
    );
  }
  if (hypotheses.length === 0) throw new UserError(`${metric.name} needs at least one sentence.`);
  const referencesOf = (i: number): string[] => references.map((lines) => lines[i]);
  for (const [i, hypothesis] of hypotheses.entries()) yield metric.count(hypothesis, referencesOf(i));
}

export function sumCounts(sentences: Iterable<number[]>): number[] {
  let sums: number[] | undefined;
  for (const counts of sentences) {
    sums ??= counts.map(() => 0);
    for (let i = 0; i < sums.length; i++) sums[i] += counts[i];
  }
  return sums ?? [];
}

/** How often each run of `order` items occurs. No item may hold a space. */
export function countNgrams(items: string[], order: number): Map<string, number> {
  const counts = new Map<string, number>();
  for (let start = 0; start + order <= items.length; start++) {
    let ngram = items[start];
    for (let next = 1; next < order; next++) ngram += ` ${items[start + next]}`;
    counts.set(ngram, (counts.get(ngram) ?? 0) + 1);
  }
  return counts;
}

/** The hypothesis's n-grams that a reference has too, each at most as often as any one reference has it. */
export function clippedMatches(hypothesis: Map<string, number>, references: Map<string, number>[]): number {
  let matches = 0;
  for (const [ngram, count] of hypothesis) {
    let most = 0;
    for (const reference of references) most = Math.max(most, reference.get(ngram) ?? 0);
    matches += Math.min(count, most);
  }
  return matches;
}
