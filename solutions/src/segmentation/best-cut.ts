import { bestScores } from "./best-scores";

/** The most probable cut, or null if there is none. In a tie, the longest last piece wins. */
export function bestCut(word: string, logProbs: Map<string, number>): string[] | null {
  // BEGIN SOLUTION
  const best = bestScores(word, logProbs);
  if (best[word.length] === -Infinity) return null;
  const cut: string[] = [];
  let end = word.length;
  while (end > 0) {
    const scores = best
      .slice(0, end)
      .map((before, from) => before + (logProbs.get(word.slice(from, end)) ?? -Infinity));
    const start = scores.indexOf(Math.max(...scores)); // the earliest start gives the longest piece
    cut.unshift(word.slice(start, end));
    end = start;
  }
  return cut;
  // END SOLUTION
}
