import { bestScores } from "./best-scores";

/** How much the corpus's score, with each word cut in its best way, would fall without `piece`. */
export function removalCost(
  piece: string,
  frequencies: Map<string, number>,
  logProbs: Map<string, number>,
): number {
  // BEGIN SOLUTION
  const without = new Map(logProbs);
  without.delete(piece);
  let cost = 0;
  for (const [word, frequency] of frequencies) {
    const before = bestScores(word, logProbs)[word.length];
    const after = bestScores(word, without)[word.length];
    cost += frequency * (before - after);
  }
  return cost;
  // END SOLUTION
}
