export interface CutStatistics {
  tokensPerWord: number;
  /** The fraction of words that are one token, other than `[UNK]`. */
  whole: number;
  /** The fraction of words with an `[UNK]` among their tokens. */
  damaged: number;
}

/** Measures a tokenizer by its tokens for each word of a text. */
export function cutStatistics(cuts: string[][]): CutStatistics {
  // BEGIN SOLUTION
  const intact = cuts.filter((cut) => !cut.includes("[UNK]"));
  return {
    tokensPerWord: cuts.flat().length / cuts.length,
    whole: intact.filter((cut) => cut.length === 1).length / cuts.length,
    damaged: 1 - intact.length / cuts.length,
  };
  // END SOLUTION
}
