// Written by `npm run generate`. Don't edit it.
import type { Normalizer, Pipeline, PostProcessor, PreTokenizer, Span } from "../../toolkit";

export interface Aligned {
  tokens: string[];
  offsets: Span[];
  sequenceIds: (number | null)[];
}

export interface PadOptions {
  padId: number;
  /** Where the padding goes. */
  side: "left" | "right";
  multipleOf: number;
}

export interface Padded {
  ids: number[][];
  /** 1 for a token of the row, 0 for padding. */
  attentionMask: number[][];
}

export interface RowOptions {
  /** The most ids in a row, special tokens included. */
  maxLength: number;
  stride: number;
  /** The ids of `[CLS]` and `[SEP]`. */
  cls: number;
  sep: number;
}

export interface Answers {
  /** Turns each white-space character into a plain space, drops accents, and lower-cases. */
  uncasedNormalizer(): Normalizer;
  /** Cuts at white space and drops it, and makes each punctuation mark a word. */
  bertWords(): PreTokenizer;
  /** Puts BERT's special tokens around one text or a pair, with their type ids. */
  bertTemplate(): PostProcessor;
  /** All five stages. `vocab` lists the tokens in the order of their ids. */
  bertPipeline(vocab: string[]): Pipeline;
  /** The characters that a span of tokens covers, as they were typed. */
  textOfTokens(text: string, encoding: Aligned, span: Span): string;
  /** The span of tokens that overlap a span of characters in text 0 or 1. Null if none does. */
  tokensOfSpan(encoding: Aligned, span: Span, sequence: number): Span | null;
  /** A label for each token, from a label for each word. Tokens of no word get null. */
  alignLabels(wordIds: (number | null)[], wordLabels: string[]): (string | null)[];
  /** Pads all rows to the smallest multiple of `multipleOf` that holds the longest. */
  padRows(rows: number[][], padOptions: PadOptions): Padded;
  /** Spans of at most `size` tokens that cover `length` tokens. Each repeats `stride` tokens of the one before. */
  slidingWindows(length: number, size: number, stride: number): Span[];
  /** For each window of the passage, the ids of `[CLS] question [SEP] window [SEP]`. */
  questionRows(question: number[], passage: number[], options: RowOptions): number[][];
}
