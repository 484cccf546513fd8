// Stage 2: cut the text into words. The model sees one word at a time, so no token spans two.
import { type Pattern, patternJson } from "./pattern";
import type { PreTokenizer } from "./types";

/** What becomes of a match: `a-b` cut at `-` gives `a b`, `a - b`, `a- b` or `a -b`. `contiguous` isolates whole runs. */
export type Behavior = "removed" | "isolated" | "mergedWithPrevious" | "mergedWithNext" | "contiguous";

const capitalized = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

/** Runs of word characters, and runs of other characters. Spaces are dropped. */
export const whitespace = (): PreTokenizer => ({ type: "Whitespace" });

/** Cuts at white space only, and drops it. */
export const whitespaceSplit = (): PreTokenizer => ({ type: "WhitespaceSplit" });

/** Drops white space, and makes each punctuation mark a word. */
export const bert = (): PreTokenizer => ({ type: "BertPreTokenizer" });

/** Cuts where the script changes, as from Latin to Han. */
export const unicodeScripts = (): PreTokenizer => ({ type: "UnicodeScripts" });

/** Cuts at one character, and drops it. */
export const delimiter = (character: string): PreTokenizer => ({
  type: "CharDelimiterSplit",
  delimiter: character,
});

/** Cuts at punctuation marks. */
export function punctuation({ behavior = "isolated" }: { behavior?: Behavior } = {}): PreTokenizer {
  return { type: "Punctuation", behavior: capitalized(behavior) };
}

/** Parts numbers from the rest. With `individual`, each digit is a word. */
export function digits({ individual = false }: { individual?: boolean } = {}): PreTokenizer {
  return { type: "Digits", individual_digits: individual };
}

/** Cuts at each match. With `invert`, `behavior` applies to what lies between the matches. */
export function split(
  pattern: Pattern,
  { behavior = "isolated", invert = false }: { behavior?: Behavior; invert?: boolean } = {},
): PreTokenizer {
  return { type: "Split", pattern: patternJson(pattern), behavior: capitalized(behavior), invert };
}

export interface MetaspaceOptions {
  /** Default `▁`. */
  replacement?: string;
  /** Whether a text starts with the mark: `always` (the default), `never`, or not after an added token (`first`). */
  prependScheme?: "always" | "first" | "never";
  /** Whether to cut before each mark. Default true. */
  split?: boolean;
}

/** Writes each space as `▁` at the start of the next word, so decoding can restore it. */
export function metaspace({
  replacement = "▁",
  prependScheme = "always",
  split = true,
}: MetaspaceOptions = {}): PreTokenizer {
  return { type: "Metaspace", replacement, prepend_scheme: prependScheme, split };
}

/** Writes each UTF-8 byte as a visible character, so nothing is unknown. `useRegex` first cuts as GPT-2 does. */
export function byteLevel({
  addPrefixSpace = true,
  useRegex = true,
}: { addPrefixSpace?: boolean; useRegex?: boolean } = {}): PreTokenizer {
  return { type: "ByteLevel", add_prefix_space: addPrefixSpace, trim_offsets: true, use_regex: useRegex };
}

/** Each cuts the words of the one before. */
export const sequence = (pretokenizers: PreTokenizer[]): PreTokenizer => ({
  type: "Sequence",
  pretokenizers,
});
