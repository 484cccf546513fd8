import type { Span } from "mtlab";

/** Spans of at most `size` tokens that cover `length` tokens. Each repeats `stride` tokens of the one before. */
export function slidingWindows(length: number, size: number, stride: number): Span[] {
  // BEGIN SOLUTION
  const windows: Span[] = [];
  for (let start = 0; ; start += size - stride) {
    const end = Math.min(start + size, length);
    windows.push([start, end]);
    if (end === length) return windows;
  }
  // END SOLUTION
}

export interface RowOptions {
  /** The most ids in a row, special tokens included. */
  maxLength: number;
  stride: number;
  /** The ids of `[CLS]` and `[SEP]`. */
  cls: number;
  sep: number;
}

/** For each window of the passage, the ids of `[CLS] question [SEP] window [SEP]`. */
export function questionRows(question: number[], passage: number[], options: RowOptions): number[][] {
  const { maxLength, stride, cls, sep } = options;
  // BEGIN SOLUTION
  const room = maxLength - question.length - 3;
  const parts = slidingWindows(passage.length, room, stride).map((span) => passage.slice(...span));
  return parts.map((part) => [cls, ...question, sep, ...part, sep]);
  // END SOLUTION
}
