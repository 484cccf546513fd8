import type { Variants } from "mtlab/authoring";

const shift = "scores.sub(scores.max(-1, true))";
const total = "powers.sum(-1, true)";
const notLargest =
  "The scores are shifted, but not by the row's largest, so some can still be far above 0 and overflow.";
const axisLost =
  "A row's maximum or sum has lost its axis, so it lines up with the columns instead of the rows. Keep that axis, with length 1.";
const builtIn =
  "This calls the built-in softmax. Here you write your own; later lessons may use the built-in one.";

export const variants: Variants = {
  wrong: [
    {
      id: "overflows",
      says: "The formula is right, but the power of a large score is Infinity. Shift each row first, so that none of its scores is above 0.",
      edits: [[shift, "scores"]],
    },
    {
      id: "one-maximum",
      says: "All rows are shifted by the same maximum. A row far below it becomes all zeros, and 0 / 0 is NaN. Each row needs its own.",
      edits: [[shift, "scores.sub(scores.max())"]],
    },
    { id: "shifted-by-another", says: notLargest, edits: [["scores.max(", "scores.mean("]] },
    { id: "shifted-by-another", says: notLargest, edits: [["scores.max(", "scores.min("]] },
    {
      id: "one-sum",
      says: "The whole tensor adds up to 1. Each row is a choice of its own, and needs its own sum.",
      edits: [[total, "powers.sum()"]],
    },
    { id: "axis-not-kept", says: axisLost, edits: [[total, "powers.sum(-1)"]] },
    { id: "axis-not-kept", says: axisLost, edits: [["scores.max(-1, true)", "scores.max(-1)"]] },
    {
      id: "axis-not-kept",
      says: axisLost,
      bodies: { softmax: "const p = scores.sub(scores.max(-1)).exp(); return p.div(p.sum(-1));" },
    },
    {
      id: "first-axis",
      says: "This works along the first axis, so the columns add up to 1. The words lie along the last.",
      bodies: { softmax: "const p = scores.sub(scores.max(0, true)).exp(); return p.div(p.sum(0, true));" },
    },
    {
      id: "second-axis",
      says: "This works along axis 1, which is the last only in a matrix. Count from the end instead.",
      bodies: { softmax: "const p = scores.sub(scores.max(1, true)).exp(); return p.div(p.sum(1, true));" },
    },
    {
      id: "not-normalized",
      says: "The powers are never divided by their sum.",
      edits: [[`.div(${total})`, ""]],
    },
    {
      id: "no-powers",
      says: "The scores are divided by their sum with no exponential, so nothing makes them positive.",
      bodies: { softmax: "return scores.div(scores.sum(-1, true));" },
    },
    {
      id: "sum-of-scores",
      says: "The powers are divided by the sum of the scores. It should be the sum of the powers.",
      edits: [[total, "scores.sum(-1, true)"]],
    },
    {
      id: "sum-not-shifted",
      says: "The powers above the line are shifted, and those in the sum are not. The shift cancels only if both have it.",
      edits: [[total, "scores.exp().sum(-1, true)"]],
    },
    { id: "built-in", says: builtIn, bodies: { softmax: "return tf.softmax(scores);" } },
  ],
  right: [
    {
      id: "log-sum-exp",
      bodies: { softmax: "return tf.exp(tf.sub(scores, tf.logSumExp(scores, -1, true)));" },
    },
    {
      id: "tidied",
      bodies: {
        softmax: `return tf.tidy(() => {
      const axis = scores.rank - 1;
      const powers = tf.exp(scores.sub(scores.max(axis).expandDims(axis)));
      return powers.div(powers.sum(axis).expandDims(axis));
    });`,
      },
    },
  ],
};
