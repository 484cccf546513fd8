import type { Merge } from "./best-pair";
import { mergePair } from "./merge-pair";

/** Cuts a word as training would have: into characters, which the merges then join in their order. */
export function encodeWord(word: string, merges: Merge[]): string[] {
  // BEGIN SOLUTION
  let pieces = [...word];
  for (const merge of merges) pieces = mergePair(pieces, merge);
  return pieces;
  // END SOLUTION
}
