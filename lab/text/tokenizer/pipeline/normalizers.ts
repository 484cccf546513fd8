// Stage 1: clean the text. Offsets still point into the text as it was before.
import { toBase64 } from "../../../shared/html";
import { type Pattern, patternJson } from "./pattern";
import type { Normalizer } from "./types";

/** Joins each letter with its accents. */
export const nfc = (): Normalizer => ({ type: "NFC" });

/** Parts each letter from its accents. */
export const nfd = (): Normalizer => ({ type: "NFD" });

/** As `nfc`, and also folds variants: `ﬁ` becomes `fi`, and `²` becomes `2`. */
export const nfkc = (): Normalizer => ({ type: "NFKC" });

/** As `nfd`, and also folds variants. */
export const nfkd = (): Normalizer => ({ type: "NFKD" });

export const lowercase = (): Normalizer => ({ type: "Lowercase" });

/** Drops accents that are characters of their own, so it belongs after `nfd` or `nfkd`. */
export const stripAccents = (): Normalizer => ({ type: "StripAccents" });

/** Drops white space at the ends. */
export function strip({ left = true, right = true }: { left?: boolean; right?: boolean } = {}): Normalizer {
  return { type: "Strip", strip_left: left, strip_right: right };
}

/** Replaces every match. `content` is plain text: `$1` means nothing in it. */
export function replace(pattern: Pattern, content: string): Normalizer {
  return { type: "Replace", pattern: patternJson(pattern), content };
}

/** Puts `prefix` before any text that isn't empty. */
export const prepend = (prefix: string): Normalizer => ({ type: "Prepend", prepend: prefix });

export interface BertOptions {
  /** Drops control characters, and turns all white space into plain spaces. Default true. */
  cleanText?: boolean;
  /** Puts spaces around each Chinese character. Default true. */
  handleChineseChars?: boolean;
  /** Default: as `lowercase`. */
  stripAccents?: boolean;
  /** Default true. */
  lowercase?: boolean;
}

export function bert(options: BertOptions = {}): Normalizer {
  return {
    type: "BertNormalizer",
    clean_text: options.cleanText ?? true,
    handle_chinese_chars: options.handleChineseChars ?? true,
    strip_accents: options.stripAccents ?? null,
    lowercase: options.lowercase ?? true,
  };
}

/** SentencePiece's compiled table of replacements, as bytes or in base 64. */
export function precompiled(table: Uint8Array | string): Normalizer {
  const base64 = typeof table === "string" ? table : toBase64(table);
  return { type: "Precompiled", precompiled_charsmap: base64 };
}

/** Runs these in order. */
export const sequence = (normalizers: Normalizer[]): Normalizer => ({ type: "Sequence", normalizers });
