/** `logProbs[i][t]` is the natural logarithm of the probability of token t of sentence i. */
export function perplexityOf(logProbs: number[][]): number {
  // BEGIN SOLUTION
  const tokens = logProbs.flat();
  const total = tokens.reduce((sum, logProb) => sum + logProb, 0);
  return Math.exp(-total / tokens.length);
  // END SOLUTION
}
