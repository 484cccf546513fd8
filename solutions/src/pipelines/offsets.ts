import type { Span } from "mtlab";

/** The columns of an encoding that tie it to its text. Each has one entry for each token. */
export interface Aligned {
  tokens: string[];
  offsets: Span[];
  sequenceIds: (number | null)[];
}

/** The characters that a span of tokens covers, as they were typed. */
export function textOfTokens(text: string, encoding: Aligned, [first, end]: Span): string {
  // BEGIN SOLUTION
  return text.slice(encoding.offsets[first][0], encoding.offsets[end - 1][1]);
  // END SOLUTION
}

/** The span of tokens that overlap a span of characters in text 0 or 1. Null if none does. */
export function tokensOfSpan(encoding: Aligned, [start, end]: Span, sequence: number): Span | null {
  // BEGIN SOLUTION
  const overlaps = encoding.offsets.map(
    ([from, to], token) => encoding.sequenceIds[token] === sequence && from < end && start < to,
  );
  if (!overlaps.includes(true)) return null;
  return [overlaps.indexOf(true), overlaps.lastIndexOf(true) + 1];
  // END SOLUTION
}
