/** Entry i is the score of the best cut of `word.slice(0, i)`, or -Infinity if it has no cut. */
export function bestScores(word: string, logProbs: Map<string, number>): number[] {
  // BEGIN SOLUTION
  const best = [0];
  for (let end = 1; end <= word.length; end++) {
    best[end] = -Infinity;
    for (let start = 0; start < end; start++) {
      const last = logProbs.get(word.slice(start, end)) ?? -Infinity;
      best[end] = Math.max(best[end], best[start] + last);
    }
  }
  return best;
  // END SOLUTION
}
