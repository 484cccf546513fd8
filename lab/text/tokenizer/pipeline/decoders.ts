// Stage 5: join tokens into text. Without a decoder they are joined by spaces.
import { type Pattern, patternJson } from "./pattern";
import * as preTokenizers from "./pre-tokenizers";
import type { TokenDecoder } from "./types";

/** Turns the suffix that ends each word into a space. */
export function bpe({ suffix = "</w>" }: { suffix?: string } = {}): TokenDecoder {
  return { type: "BPEDecoder", suffix };
}

/** Glues on the tokens that have the prefix. `cleanup` also drops the space before `.`, `n't` and the like. */
export function wordPiece({
  prefix = "##",
  cleanup = true,
}: { prefix?: string; cleanup?: boolean } = {}): TokenDecoder {
  return { type: "WordPiece", prefix, cleanup };
}

/** Undoes the pre-tokenizer of the same name. */
export function metaspace(options: preTokenizers.MetaspaceOptions = {}): TokenDecoder {
  return { ...preTokenizers.metaspace(options), type: "Metaspace" };
}

/** Undoes the pre-tokenizer of the same name. */
export const byteLevel = (): TokenDecoder => ({ ...preTokenizers.byteLevel(), type: "ByteLevel" });

export interface CtcOptions {
  /** Default `<pad>`. */
  padToken?: string;
  /** Default `|`. */
  wordDelimiter?: string;
  cleanup?: boolean;
}

/** For speech models: drops repeats, then padding. */
export function ctc({
  padToken = "<pad>",
  wordDelimiter = "|",
  cleanup = true,
}: CtcOptions = {}): TokenDecoder {
  return { type: "CTC", pad_token: padToken, word_delimiter_token: wordDelimiter, cleanup };
}

/** Turns tokens such as `<0xE2>` into characters again. */
export const byteFallback = (): TokenDecoder => ({ type: "ByteFallback" });

/** Replaces every match inside each token. */
export function replace(pattern: Pattern, content: string): TokenDecoder {
  return { type: "Replace", pattern: patternJson(pattern), content };
}

/** Runs these in order. */
export const sequence = (decoders: TokenDecoder[]): TokenDecoder => ({ type: "Sequence", decoders });
