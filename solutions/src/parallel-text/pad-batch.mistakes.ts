import type { Variants } from "mtlab/authoring";

const filler = "...new Array(longest - row.length).fill(PAD)";
const result = "1 - tokens / cells";

export const variants: Variants = {
  wrong: [
    {
      id: "floats",
      says: "The ids are right, but they are float32, which is the default. Ids are int32.",
      edits: [[', "int32")', ")"]],
    },
    {
      id: "padded-on-the-left",
      says: "The padding stands before the sentence. It belongs after it, so that every sentence starts at position 0.",
      edits: [[`...row, ${filler}`, `${filler}, ...row`]],
    },
    {
      id: "rows-changed",
      says: "The padding is pushed onto the caller's own lists, which would stay that long in every later batch. Pad copies.",
      edits: [[`[...row, ${filler}]`, `(row.push(${filler}), row)`]],
    },
    {
      id: "cut-to-shortest",
      says: "Sentences are cut to the shortest, which loses words. Fill them to the longest.",
      bodies: {
        padBatch:
          'const n = Math.min(...rows.map((row) => row.length)); return tf.tensor(rows.map((row) => row.slice(0, n)), undefined, "int32");',
      },
    },
    {
      id: "width-of-first",
      says: "The first sentence sets the width, but it need not be the longest.",
      bodies: {
        padBatch:
          'return tf.tensor(rows.map((row) => rows[0].map((_, i) => row[i] ?? PAD)), undefined, "int32");',
      },
    },
    {
      id: "plain-arrays",
      says: "The padding is right, but these are plain arrays. A tensor is wanted.",
      edits: [['tf.tensor(padded, [rows.length, longest], "int32")', "padded"]],
    },
    {
      id: "share-of-tokens",
      says: "This is the share of real tokens. Padding is the rest.",
      edits: [[result, "tokens / cells"]],
    },
    {
      id: "percent",
      says: "This is a percentage. A share runs from 0 to 1.",
      edits: [[result, `100 * (${result})`]],
    },
    {
      id: "per-token",
      says: "The padding is divided by the real tokens. Divide by all the cells, padding included.",
      edits: [[result, "cells / tokens - 1"]],
    },
    {
      id: "mean-of-shares",
      says: "This averages the batches' own shares, so a small batch counts as much as a large one. Add up the counts first, and divide once.",
      bodies: {
        paddingShare:
          "return batches.reduce((sum, b) => sum + 1 - b.reduce((x, y) => x + y) / (b.length * Math.max(...b)), 0) / batches.length;",
      },
    },
    {
      id: "longest-of-all",
      says: "Every batch is padded to the longest sentence of all. Each needs only the width of its own longest.",
      edits: [["Math.max(...lengths)", "Math.max(...batches.flat())"]],
    },
  ],
  right: [
    {
      id: "stacked",
      bodies: {
        padBatch:
          'const n = Math.max(...rows.map((row) => row.length)); return tf.stack(rows.map((row) => tf.tensor1d(row, "int32").pad([[0, n - row.length]], PAD)));',
      },
    },
    {
      id: "counts-padding",
      bodies: {
        paddingShare: `const gaps = batches.flatMap((b) => b.map((n) => Math.max(...b) - n)).reduce((x, y) => x + y);
      return gaps / (gaps + batches.flat().reduce((x, y) => x + y));`,
      },
    },
  ],
};
