/** The log-probability of a cut. -Infinity if one of its pieces is not in the vocabulary. */
export function cutScore(cut: string[], logProbs: Map<string, number>): number {
  // BEGIN SOLUTION
  return cut.reduce((sum, piece) => sum + (logProbs.get(piece) ?? -Infinity), 0);
  // END SOLUTION
}

/** Every way to spell the word with pieces of the vocabulary, in any order. */
export function allCuts(word: string, logProbs: Map<string, number>): string[][] {
  // BEGIN SOLUTION
  if (word === "") return [[]];
  const cuts: string[][] = [];
  for (let end = 1; end <= word.length; end++) {
    const first = word.slice(0, end);
    if (!logProbs.has(first)) continue;
    for (const rest of allCuts(word.slice(end), logProbs)) cuts.push([first, ...rest]);
  }
  return cuts;
  // END SOLUTION
}
