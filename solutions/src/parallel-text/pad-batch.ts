import { PAD, tf, type Tensor } from "mtlab";

/** B lists of ids → int32 [B, S], each filled on the right with `PAD` to the length of the longest. */
export function padBatch(rows: number[][]): Tensor {
  // BEGIN SOLUTION
  const longest = Math.max(...rows.map((row) => row.length));
  const padded = rows.map((row) => [...row, ...new Array(longest - row.length).fill(PAD)]);
  return tf.tensor(padded, [rows.length, longest], "int32");
  // END SOLUTION
}

/** The share of all cells that are padding, from 0 to 1. Each batch is given as its sentences' lengths. */
export function paddingShare(batches: number[][]): number {
  // BEGIN SOLUTION
  let [tokens, cells] = [0, 0];
  for (const lengths of batches) {
    tokens += lengths.reduce((sum, length) => sum + length, 0);
    cells += lengths.length * Math.max(...lengths);
  }
  return 1 - tokens / cells;
  // END SOLUTION
}
