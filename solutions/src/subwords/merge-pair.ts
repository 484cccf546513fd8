import type { Merge } from "./best-pair";

/** A new array in which every `left` that is followed by `right` is joined with it, from left to right. */
export function mergePair(pieces: string[], [left, right]: Merge): string[] {
  // BEGIN SOLUTION
  const merged: string[] = [];
  for (let i = 0; i < pieces.length; i++) {
    const found = pieces[i] === left && pieces[i + 1] === right;
    merged.push(found ? left + right : pieces[i]);
    if (found) i++; // the right piece is used up
  }
  return merged;
  // END SOLUTION
}
