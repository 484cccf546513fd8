import { BOS, EOS, PAD, tf, type Tensor } from "mtlab";

/** Given: rows of ids → int32 [B, longest row], filled with `PAD` on the right. */
function paddedTensor(rows: number[][]): Tensor {
  const length = Math.max(...rows.map((row) => row.length));
  const filled = rows.map((row) => Array.from({ length }, (_, i) => row[i] ?? PAD));
  return tf.tensor(filled, [rows.length, length], "int32");
}

/** What the decoder reads (`target`) and what it should say (`labels`) for these translations: each int32 [B, T]. */
export function shiftTargets(translations: number[][]): { target: Tensor; labels: Tensor } {
  // BEGIN SOLUTION
  return {
    target: paddedTensor(translations.map((ids) => [BOS, ...ids])),
    labels: paddedTensor(translations.map((ids) => [...ids, EOS])),
  };
  // END SOLUTION
}
