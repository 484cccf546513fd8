import { bestPair, type Merge } from "./best-pair";
import { countPairs } from "./count-pairs";
import { mergePair } from "./merge-pair";

/** The first `limit` merges in the order of learning, or fewer if no pair is left. */
export function learnMerges(frequencies: Map<string, number>, limit: number): Merge[] {
  // BEGIN SOLUTION
  const words = [...frequencies].map(([word, count]) => ({ pieces: [...word], count }));
  const merges: Merge[] = [];
  while (merges.length < limit) {
    const merge = bestPair(countPairs(words));
    if (!merge) break;
    merges.push(merge);
    for (const word of words) word.pieces = mergePair(word.pieces, merge);
  }
  return merges;
  // END SOLUTION
}
