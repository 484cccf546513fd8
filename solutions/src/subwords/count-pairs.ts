/** A word as it is cut so far, and how often it occurs in the corpus. */
export interface Word {
  pieces: string[];
  count: number;
}

/** How often each pair of neighbouring pieces occurs in the corpus, under keys such as "ch at". */
export function countPairs(words: Word[]): Map<string, number> {
  // BEGIN SOLUTION
  const counts = new Map<string, number>();
  for (const { pieces, count } of words) {
    for (let i = 0; i < pieces.length - 1; i++) {
      const key = `${pieces[i]} ${pieces[i + 1]}`;
      counts.set(key, (counts.get(key) ?? 0) + count);
    }
  }
  return counts;
  // END SOLUTION
}
