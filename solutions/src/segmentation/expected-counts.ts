import { allCuts, cutScore } from "./all-cuts";

/** The E step: how often each piece of the vocabulary is used, when every word is shared among its cuts. */
export function expectedCounts(
  frequencies: Map<string, number>,
  logProbs: Map<string, number>,
): Map<string, number> {
  // BEGIN SOLUTION
  const counts = new Map<string, number>();
  for (const piece of logProbs.keys()) counts.set(piece, 0);
  for (const [word, frequency] of frequencies) {
    const cuts = allCuts(word, logProbs);
    const probabilities = cuts.map((cut) => Math.exp(cutScore(cut, logProbs)));
    const wordProbability = probabilities.reduce((sum, probability) => sum + probability, 0);
    cuts.forEach((cut, i) => {
      const share = probabilities[i] / wordProbability;
      for (const piece of cut) counts.set(piece, (counts.get(piece) ?? 0) + frequency * share);
    });
  }
  return counts;
  // END SOLUTION
}

/** The M step: the natural logarithm of each piece's part of all the counts. */
export function toLogProbs(counts: Map<string, number>): Map<string, number> {
  // BEGIN SOLUTION
  const total = [...counts.values()].reduce((sum, count) => sum + count, 0);
  return new Map([...counts].map(([piece, count]) => [piece, Math.log(count / total)]));
  // END SOLUTION
}
