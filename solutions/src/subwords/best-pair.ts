/** Two pieces that are to become one. */
export type Merge = [left: string, right: string];

/** The most frequent pair. In a tie, the one whose key is smallest under `<`. Undefined if there is no pair. */
export function bestPair(counts: Map<string, number>): Merge | undefined {
  // BEGIN SOLUTION
  if (counts.size === 0) return undefined;
  let [best, most] = ["", 0];
  for (const [key, count] of counts) {
    if (count > most || (count === most && key < best)) [best, most] = [key, count];
  }
  const [left, right] = best.split(" ");
  return [left, right];
  // END SOLUTION
}
