import type { Variants } from "mtlab/authoring";

const rows = (code: string) => ({ tokenRows: `const [B, T, D] = x.shape; return ${code};` });
const means = (code: string) => ({ sentenceMeans: `return ${code};` });

export const variants: Variants = {
  wrong: [
    {
      id: "row-for-each-sentence",
      says: "Each row is a whole sentence. A row should be one token, so it stays D numbers long.",
      bodies: rows("x.reshape([B, T * D])"),
    },
    {
      id: "sizes-swapped",
      says: "The two sizes are in the wrong order. A shape gives the number of rows first, and then their length.",
      bodies: rows("x.reshape([D, B * T])"),
    },
    {
      id: "flattened",
      says: "Everything is on one axis. The tokens should keep an axis for their D numbers.",
      bodies: rows("x.flatten()"),
    },
    {
      id: "result-dropped",
      says: "This returns the batch as it came. An operation never changes its tensor: it returns a new one.",
      bodies: { tokenRows: "x.reshape([-1, x.shape[2]]); return x;" },
    },
    {
      id: "sentences-interleaved",
      says: "The sentences are interleaved. The numbers are in the right order already, so no axis has to move.",
      bodies: rows("x.transpose([1, 0, 2]).reshape([B * T, D])"),
    },
    {
      id: "mean-of-sentences",
      says: "This averages over the sentences. The axis that you name is the one that disappears, and that should be the tokens'.",
      bodies: means("x.mean(0)"),
    },
    {
      id: "mean-of-width",
      says: "This averages each token's D numbers. The axis that you name is the one that disappears, and that should be the tokens'.",
      bodies: means("x.mean(-1)"),
    },
    {
      id: "mean-of-all",
      says: "This is the mean of the whole batch. With no axis named, every axis disappears.",
      bodies: means("x.mean()"),
    },
    { id: "summed", says: "The tokens are added up, but not averaged.", bodies: means("x.sum(1)") },
    {
      id: "axis-kept",
      says: "The means are right, but the tokens' axis is still there, with length 1.",
      bodies: means("x.mean(1, true)"),
    },
    {
      id: "input-disposed",
      says: "The batch is disposed. It belongs to the caller, who may need it again.",
      bodies: { sentenceMeans: "const result = x.mean(1); x.dispose(); return result;" },
    },
  ],
  right: [
    { id: "inferred-size", bodies: { ...rows("tf.reshape(x, [-1, D])"), ...means("tf.mean(x, -2)") } },
    { id: "by-parts", bodies: { ...rows("tf.concat(tf.unstack(x))"), ...means("x.sum(1).div(x.shape[1])") } },
  ],
};
