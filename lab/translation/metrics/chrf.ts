// chrF (Popović, 2015): an F-score over runs of characters, so a nearly right word earns part of the credit.
import { clippedMatches, countNgrams, countSentences, type Metric, signatureOf, sumCounts } from "./metric";
import { splitOnSpace } from "./tokenize";

const CHARACTER_ORDERS = [1, 2, 3, 4, 5, 6];
/** Recall counts this many times as much as precision. */
const BETA = 2;
const PUNCTUATION = /[!-/:-@[-`{-~]/;

export interface ChrfOptions {
  /** Also count runs of up to this many words: 0 by default, and 2 for chrF++. */
  wordOrder?: number;
  /** Ignore case. */
  lowercase?: boolean;
}

export interface ChrfScore {
  /** From 0 to 100, unrounded. */
  score: number;
  /** The settings, to be quoted with the score. */
  signature: string;
}

/** Splits off one punctuation mark: the last character, or else the first. */
function splitWord(word: string): string[] {
  if (word.length === 1) return [word];
  if (PUNCTUATION.test(word.slice(-1))) return [word.slice(0, -1), word.slice(-1)];
  return PUNCTUATION.test(word[0]) ? [word[0], word.slice(1)] : [word];
}

/** `sums` holds three counts for each order: the hypothesis's n-grams, the reference's, and the matches. */
function fScore(sums: number[]): number {
  let precision = 0;
  let recall = 0;
  let orders = 0;
  for (let i = 0; i < sums.length; i += 3) {
    if (sums[i] === 0 || sums[i + 1] === 0) continue;
    precision += sums[i + 2] / sums[i];
    recall += sums[i + 2] / sums[i + 1];
    orders++;
  }
  if (precision + recall === 0) return 0;
  precision /= orders;
  recall /= orders;
  return 100 * (((1 + BETA ** 2) * precision * recall) / (BETA ** 2 * precision + recall));
}

function total(ngrams: Map<string, number>): number {
  let sum = 0;
  for (const count of ngrams.values()) sum += count;
  return sum;
}

export function chrfMetric({ wordOrder = 0, lowercase = false }: ChrfOptions = {}): Metric {
  function ngramsOf(sentence: string): Map<string, number>[] {
    const words = splitOnSpace(lowercase ? sentence.toLowerCase() : sentence);
    const characters = [...words.join("")];
    return [
      ...CHARACTER_ORDERS.map((order) => countNgrams(characters, order)),
      ...Array.from({ length: wordOrder }, (_, i) => countNgrams(words.flatMap(splitWord), i + 1)),
    ];
  }

  /** The counts against the reference that suits the hypothesis best. */
  function count(hypothesis: string, references: string[]): number[] {
    const found = ngramsOf(hypothesis);
    const against = (reference: string): number[] =>
      ngramsOf(reference).flatMap((wanted, i) => [
        wanted.size > 0 ? total(found[i]) : 0,
        total(wanted),
        clippedMatches(found[i], [wanted]),
      ]);
    return references.map(against).reduce((best, counts) => (fScore(counts) > fScore(best) ? counts : best));
  }

  return {
    name: `chrF${BETA}${"+".repeat(wordOrder)}`,
    settings: `case:${lowercase ? "lc" : "mixed"}|eff:yes|nc:${CHARACTER_ORDERS.length}|nw:${wordOrder}|space:no`,
    count,
    score: fScore,
  };
}

/** The chrF of a whole test set, equal to sacreBLEU's. `references` has one array for each reference file. */
export function corpusChrf(
  hypotheses: string[],
  references: string[][],
  options: ChrfOptions = {},
): ChrfScore {
  const metric = chrfMetric(options);
  const score = metric.score(sumCounts(countSentences(metric, hypotheses, references)));
  return { score, signature: signatureOf(metric, references.length) };
}
