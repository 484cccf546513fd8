import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "centres",
      says: "The mean is taken off first, as in a layer norm. RMSNorm leaves it in.",
      edits: [["return x.mul", "x = x.sub(x.mean(-1, true)); return x.mul"]],
    },
    {
      id: "no-root",
      says: "The token is divided by its mean square. It takes the root of that.",
      edits: [["tf.rsqrt(", "tf.reciprocal("]],
    },
    {
      id: "sum-for-mean",
      says: "The squares are summed, so the result shrinks as D grows. Take their mean.",
      edits: [["meanSquare(x)", "x.square().sum(-1, true)"]],
    },
    {
      id: "over-all-tokens",
      says: "One mean square is taken over all the tokens. Each token has its own.",
      edits: [["meanSquare(x)", "x.square().mean()"]],
    },
    { id: "no-gain", says: "The gain is never used.", edits: [[".mul(gain)", ""]] },
    {
      id: "no-epsilon",
      says: "There is no ε, so a token of zeros is divided by zero.",
      edits: [[".add(epsilon)", ""]],
    },
    {
      id: "fixed-epsilon",
      says: "ε is a number written into the code. Models differ in it, so use the one that you are given.",
      edits: [[".add(epsilon)", ".add(1e-5)"]],
    },
    {
      id: "epsilon-outside",
      says: "ε is added after the square root. It belongs under it.",
      edits: [["tf.rsqrt(meanSquare(x).add(epsilon))", "meanSquare(x).sqrt().add(epsilon).reciprocal()"]],
    },
  ],
  right: [
    {
      id: "divides",
      bodies: { rmsNorm: "return gain.mul(x).div(tf.sqrt(tf.mean(tf.mul(x, x), 2, true).add(epsilon)));" },
    },
  ],
};
