// Which pairs of a user's corpus are worth training on.
import { sha256 } from "../../shared/hash";
import { countWords } from "../../shared/scripts";

/** Colours and the like, which text brings along when it is copied from a terminal. */
// eslint-disable-next-line no-control-regex
const TERMINAL_CODES = /\x1b\[[\d;?]*[A-Za-z]/g;
import type { Pair } from "./pairs";

/** One word may be of any size, so length needs this limit too. */
const MAX_SENTENCE_CHARACTERS = 10_000;

export interface FilterOptions {
  minWords?: number;
  maxWords?: number;
  /** The most characters that one side may have for each of the other's. */
  maxRatio?: number;
}

/** The sentence on one line for any reader, Python's included: control characters and line separators become spaces. */
export function oneLine(sentence: string): string {
  return sentence
    .replace(TERMINAL_CODES, "")
    .replace(/[\p{Cc}\u2028\u2029 ]{2,}|[\p{Cc}\u2028\u2029]/gu, " ")
    .trim()
    .normalize("NFC");
}

/** Gives a function that says why to drop a pair, or nothing to keep it. It remembers the pairs that it kept. */
export function startFilter({
  minWords = 1,
  maxWords = Infinity,
  maxRatio = Infinity,
}: FilterOptions): (pair: Pair) => string | undefined {
  const kept = new Set<number>();
  return ({ source, target }) => {
    const shorter = Math.min(source.length, target.length);
    const longer = Math.max(source.length, target.length);
    if (shorter === 0) return "a side is empty";
    if (longer > MAX_SENTENCE_CHARACTERS) return `more than ${MAX_SENTENCE_CHARACTERS} characters`;
    const words = [countWords(source), countWords(target)];
    if (words.includes(0)) return "a side has no letter or digit";
    if (Math.min(...words) < minWords) return `fewer than ${minWords} words`;
    if (Math.max(...words) > maxWords) return `more than ${maxWords} words`;
    if (longer > maxRatio * shorter) return `a side is over ${maxRatio} times as long as the other`;
    const hash = parseInt(sha256(`${source}\n${target}`, 13), 16);
    if (kept.has(hash)) return "repeats an earlier pair";
    kept.add(hash);
    return undefined;
  };
}
