/** How often each run of `n` words occurs. A key is the words with single spaces between them. */
export function ngramCounts(words: string[], n: number): Map<string, number> {
  // BEGIN SOLUTION
  const counts = new Map<string, number>();
  for (let start = 0; start + n <= words.length; start++) {
    const ngram = words.slice(start, start + n).join(" ");
    counts.set(ngram, (counts.get(ngram) ?? 0) + 1);
  }
  return counts;
  // END SOLUTION
}

/** How many of the hypothesis's n-grams match, each at most as often as the reference has it. */
export function clippedCount(hypothesis: string[], reference: string[], n: number): number {
  // BEGIN SOLUTION
  const allowed = ngramCounts(reference, n);
  let matches = 0;
  for (const [ngram, count] of ngramCounts(hypothesis, n))
    matches += Math.min(count, allowed.get(ngram) ?? 0);
  return matches;
  // END SOLUTION
}
