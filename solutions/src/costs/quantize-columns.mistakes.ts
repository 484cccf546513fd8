import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "one-level-too-many",
      says: "The largest weight gets the level 128, which 8 bits with a sign can't hold.",
      edits: [["2 ** (bits - 1) - 1", "2 ** (bits - 1)"]],
    },
    {
      id: "no-bit-for-the-sign",
      says: "The levels reach 255 on each side of 0. One of the bits is needed for the sign.",
      edits: [["2 ** (bits - 1) - 1", "2 ** bits - 1"]],
    },
    {
      id: "always-eight-bits",
      says: "The levels are those of 8 bits, whatever `bits` says.",
      edits: [["2 ** (bits - 1) - 1", "127"]],
    },
    {
      id: "ignores-negative-weights",
      says: "The scale comes from the highest weight. A negative one may lie further from 0, and then has no level.",
      edits: [["matrix.abs().max(0)", "matrix.max(0)"]],
    },
    {
      id: "one-scale",
      says: "All columns share one scale, so a column of small weights is rounded to almost nothing.",
      edits: [["matrix.abs().max(0)", "matrix.abs().max().mul(tf.ones([matrix.shape[1]]))"]],
    },
    {
      id: "rounds-down",
      says: "The levels are rounded down, which shifts every weight the same way. Take the nearest.",
      edits: [["matrix.div(divisors).round()", "matrix.div(divisors).add(0.001).floor()"]],
    },
    {
      id: "not-rounded",
      says: "The levels are not whole numbers, so nothing is saved.",
      edits: [[".round()", ""]],
    },
    {
      id: "zero-by-zero",
      says: "A column of zeros is divided by its scale of 0, which gives NaN.",
      edits: [["matrix.div(divisors)", "matrix.div(scales)"]],
    },
  ],
  right: [
    { id: "tiny-divisor", edits: [["matrix.div(divisors)", "matrix.div(scales.maximum(1e-20))"]] },
    {
      id: "plain-arrays",
      bodies: {
        quantizeColumns: `
        const rows = matrix.arraySync();
        const scales = rows[0].map((_, c) => Math.max(...rows.map((row) => Math.abs(row[c]))) / ((1 << (bits - 1)) - 1));
        return { levels: tf.tensor(rows.map((row) => row.map((x, c) => Math.round(x / scales[c]) || 0))), scales: tf.tensor(scales) };`,
      },
    },
  ],
};
