// What all trainers share: their input, their options and the choice of the single characters.
import { UserError } from "../../../shared/errors";

/** How often each distinct word occurs. This is all that a trainer knows of the corpus. */
export type WordCounts = Map<string, number>;

export interface TrainerOptions {
  /** The most tokens that the vocabulary may hold, special ones included. */
  vocabSize: number;
  /** They get the first ids, in this order. */
  specialTokens: string[];
  /** A pair, word or piece that occurs less often than this doesn't become a token. */
  minFrequency?: number;
  /** Characters that get a token even if the corpus lacks them. */
  initialAlphabet?: string[];
  /** Keeps only this many characters, the most frequent. The others become the unknown token. */
  limitAlphabet?: number;
  /** The longest token, in characters. Default: 16 for Unigram, else no limit. */
  maxTokenLength?: number;
  /** Unigram: the share of the pieces that survives each round of pruning. Default 0.75. */
  shrinkingFactor?: number;
  /** Unigram: EM steps between two prunings. Default 2. */
  subIterations?: number;
  /** Unigram: how many frequent substrings it starts from. Default 1,000,000. */
  seedSize?: number;
  /** Called with the share of the work that is done, from 0 to 1. */
  onProgress?: (share: number) => void;
}

/** Orders strings the same way in every locale. */
export function compareStrings(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Orders counted strings: the most frequent first, ties alphabetically. */
export function byFrequency(a: [string, number], b: [string, number]): number {
  return b[1] - a[1] || compareStrings(a[0], b[0]);
}

/** The characters that get a token of their own, sorted. */
export function chooseAlphabet(words: WordCounts, options: TrainerOptions): string[] {
  const counts = new Map<string, number>();
  for (const [word, count] of words) {
    for (const character of word) counts.set(character, (counts.get(character) ?? 0) + count);
  }
  const initial = new Set((options.initialAlphabet ?? []).join(""));
  const seen = [...counts].filter(([character]) => !initial.has(character)).sort(byFrequency);
  const room = Math.max(0, (options.limitAlphabet ?? Infinity) - initial.size);
  return [...initial, ...seen.slice(0, room).map(([character]) => character)].sort(compareStrings);
}

/** Refuses a vocabulary too small for the special tokens and the alphabet, which together are `needed` tokens. */
export function requireRoom(needed: number, { vocabSize, specialTokens }: TrainerOptions): void {
  if (vocabSize >= needed) return;
  throw new UserError(
    `A vocabulary of ${vocabSize} is smaller than the alphabet: single characters take ` +
      `${needed - specialTokens.length} tokens and special tokens ${specialTokens.length}. ` +
      `Ask for a vocabulary size of at least ${needed}; ${Math.ceil((2 * needed) / 100) * 100} leaves room for longer pieces.`,
  );
}
