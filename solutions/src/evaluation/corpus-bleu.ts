import { addCounts, sentenceCounts } from "./bleu-counts";
import { bleuFromCounts } from "./bleu-score";

/** The BLEU of a test set. `references[i]` is the one reference of `hypotheses[i]`. */
export function bleu(hypotheses: string[], references: string[]): number {
  // BEGIN SOLUTION
  const sentences = hypotheses.map((hypothesis, i) => sentenceCounts(hypothesis, references[i]));
  return bleuFromCounts(addCounts(sentences));
  // END SOLUTION
}
