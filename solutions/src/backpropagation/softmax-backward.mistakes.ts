import type { Variants } from "mtlab/authoring";

const EXPECTED = "dy.mul(y).sum(-1, true)";
const SHARE = "isReal.div(isReal.sum())";
const DIFFERENCE = "tf.softmax(logits).sub(wanted)";

export const variants: Variants = {
  wrong: [
    {
      id: "own-output-only",
      says: "Each score is taken to move only its own probability, as in a sigmoid. It is in the denominator of all the others too.",
      bodies: { softmaxBackward: "return dy.mul(y).mul(tf.sub(1, y));" },
    },
    {
      id: "denominator-held-still",
      says: "The denominator is treated as a constant. It grows with every score.",
      bodies: { softmaxBackward: "return dy.mul(y);" },
    },
    {
      id: "others-not-weighted",
      says: "What a score takes from the other outputs is not weighted by their probabilities. A large one loses more than a small one.",
      edits: [[EXPECTED, "dy.sum(-1, true)"]],
    },
    {
      id: "rows-mixed",
      says: "One sum serves the whole tensor. Each row is a softmax of its own.",
      edits: [[EXPECTED, "dy.mul(y).sum()"]],
    },
    {
      id: "axis-not-kept",
      says: "The rows' sums have lost their last axis, so they broadcast along the wrong one.",
      edits: [[EXPECTED, "dy.mul(y).sum(-1)"]],
    },
    {
      id: "softmax-taken-again",
      says: "A softmax is taken of y, which holds the probabilities already.",
      edits: [["const expected =", "y = tf.softmax(y); const expected ="]],
    },
    {
      id: "downhill",
      says: "The sign is reversed. A gradient points uphill: raising the label's logit lowers the loss.",
      edits: [[DIFFERENCE, "wanted.sub(tf.softmax(logits))"]],
    },
    {
      id: "gradient-of-the-sum",
      says: "This is the gradient of the sum of the labels' losses. The loss is their mean.",
      edits: [[SHARE, "isReal"]],
    },
    {
      id: "mean-over-sentences",
      says: "The gradient is divided by the number of sentences. The mean is over the real labels.",
      edits: [[SHARE, "isReal.div(labels.shape[0])"]],
    },
    {
      id: "padding-counted",
      says: "Padding gets no gradient, but it is counted in the mean.",
      edits: [[SHARE, "isReal.div(labels.size)"]],
    },
    ...["1 / labels.size", "tf.div(1, isReal.sum())"].map((share) => ({
      id: "padding-learned",
      says: "The positions whose label is PAD get a gradient, although their logits have no effect on the loss.",
      edits: [[SHARE, share] as [string, string]],
    })),
    {
      id: "dy-ignored",
      says: "dy is left out. It is 1 only when this loss is the last thing on the tape.",
      edits: [[".mul(share).mul(dy)", ".mul(share)"]],
    },
    {
      id: "divided-by-the-probability",
      says: "The logarithm and the softmax are taken backwards one at a time, which divides by a probability that has been rounded to 0. Join the two steps on paper, and the division cancels.",
      edits: [[DIFFERENCE, "softmaxBackward(tf.softmax(logits), wanted.neg().div(tf.softmax(logits)))"]],
    },
  ],
  right: [
    {
      id: "whole-jacobian",
      bodies: {
        softmaxBackward: `const jacobian = y.expandDims(-1).mul(tf.eye(y.shape.at(-1)).sub(y.expandDims(-2)));
          return jacobian.mul(dy.expandDims(-1)).sum(-2);`,
      },
    },
    { id: "log-softmax", edits: [["tf.softmax(logits)", "tf.logSoftmax(logits).exp()"]] },
  ],
};
