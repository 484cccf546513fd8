import { EOS } from "mtlab";

export interface EncodedPair {
  source: number[];
  target: number[];
}

/** The number k, from −5 to 5, for which the translation of source i is target i + k. */
export function targetSlip(pairs: EncodedPair[]): number {
  // BEGIN SOLUTION
  const mismatch = (slip: number): number => {
    const squares = pairs.flatMap(({ source }, i) => {
      const other = pairs[i + slip];
      return other ? [(source.length - other.target.length) ** 2] : [];
    });
    return squares.reduce((sum, square) => sum + square, 0) / squares.length;
  };
  const slips = Array.from({ length: 11 }, (_, i) => i - 5);
  return slips.reduce((best, slip) => (mismatch(slip) < mismatch(best) ? slip : best));
  // END SOLUTION
}

/** What `choose` secretly adds to the score of EOS before it takes the highest of V scores: from −30 to 30. */
export function endBias(choose: (scores: number[]) => number, vocabSize: number): number {
  // BEGIN SOLUTION
  let [low, high] = [-31, 31];
  while (high - low > 0.001) {
    const middle = (low + high) / 2;
    const scores = Array.from({ length: vocabSize }, (_, id) => (id === EOS ? 0 : middle));
    if (choose(scores) === EOS) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
  // END SOLUTION
}
