import type { Variants } from "mtlab/authoring";

const over = (axes: string) => ({
  layerNorm: `const { mean, variance } = tf.moments(x, ${axes}, true);
    return x.sub(mean).div(variance.add(1e-5).sqrt()).mul(gain).add(bias);`,
});
const DIVISOR = "tf.rsqrt(variance.add(1e-5))";
const AFFINE = "scaleAndShift(normalized, gain, bias)";
const UNBIASED = "meanSquare(centered).mul(x.shape.at(-1) / (x.shape.at(-1) - 1))";

const overTokens = {
  id: "over-the-tokens",
  says: "Each column is normalized across the tokens. It is the other way round: each token across its own D numbers, the last axis.",
};

const axisNotKept = {
  id: "axis-not-kept",
  says: "The means have lost their last axis, so they broadcast along the wrong one. Keep that axis, with length 1.",
};

export const variants: Variants = {
  wrong: [
    { ...overTokens, bodies: over("1") },
    { ...overTokens, bodies: over("x.rank - 2") },
    {
      id: "over-the-batch",
      says: "The mean and the variance are taken across the batch, as in batch norm. Layer norm takes them over each token's own D numbers, the last axis.",
      bodies: over("0"),
    },
    {
      id: "over-everything",
      says: "One mean and one variance serve the whole tensor. Each token needs its own, over the last axis.",
      bodies: over("[...x.shape.keys()]"),
    },
    {
      ...axisNotKept,
      bodies: {
        layerNorm: `const { mean, variance } = tf.moments(x, -1);
          return x.sub(mean).div(variance.add(1e-5).sqrt()).mul(gain).add(bias);`,
      },
    },
    {
      ...axisNotKept,
      bodies: {
        layerNorm: `const centered = x.sub(x.mean(-1));
          return centered.div(centered.square().mean(-1).add(1e-5).sqrt()).mul(gain).add(bias);`,
      },
    },
    {
      id: "unbiased-variance",
      says: "The variance is divided by D − 1, as for a sample in statistics. Here it is the plain mean of the squares, divided by D.",
      edits: [["meanSquare(centered)", UNBIASED]],
    },
    {
      id: "epsilon-outside-root",
      says: "ε is added to the standard deviation. It belongs under the root, added to the variance.",
      edits: [[`.mul(${DIVISOR})`, ".div(variance.sqrt().add(1e-5))"]],
    },
    {
      id: "unbiased-and-epsilon-outside",
      says: "Two things differ: the variance is divided by D − 1 instead of D, and ε is added outside the root instead of under it.",
      edits: [
        ["meanSquare(centered)", UNBIASED],
        [`.mul(${DIVISOR})`, ".div(variance.sqrt().add(1e-5))"],
      ],
    },
    {
      id: "no-epsilon",
      says: "ε is missing, so a token whose numbers are all equal is divided by 0.",
      edits: [["variance.add(1e-5)", "variance"]],
    },
    ...["1e-6", "1e-3", "1e-8", "1e-12"].map((epsilon) => ({
      id: "other-epsilon",
      says: "ε has another value than the one that the shipped model was trained with, which is 1e-5.",
      edits: [["variance.add(1e-5)", `variance.add(${epsilon})`] as [string, string]],
    })),
    {
      id: "no-root",
      says: "The numbers are divided by the variance. They should be divided by its square root.",
      edits: [[`.mul(${DIVISOR})`, ".div(variance.add(1e-5))"]],
    },
    {
      id: "mean-not-removed",
      says: "The mean is never taken off. That is RMS norm, which many newer models use, but these weights expect layer norm.",
      edits: [["x.sub(x.mean(-1, true))", "x"]],
    },
    {
      id: "variance-not-centered",
      says: "The variance is the mean square of the numbers themselves. It should be that of their distances from the mean.",
      edits: [["meanSquare(centered)", "meanSquare(x)"]],
    },
    {
      id: "sum-of-squares",
      says: "The squares are added up and not averaged, so the result shrinks as D grows.",
      edits: [["meanSquare(centered)", "centered.square().sum(-1, true)"]],
    },
    {
      id: "no-gain-or-bias",
      says: "The numbers are normalized, but the learned gain and bias are never applied.",
      edits: [[AFFINE, "normalized"]],
    },
    { id: "no-bias", says: "The learned bias is never added.", edits: [[AFFINE, "normalized.mul(gain)"]] },
    { id: "no-gain", says: "The learned gain is never applied.", edits: [[AFFINE, "normalized.add(bias)"]] },
    {
      id: "bias-before-gain",
      says: "The bias is added before the gain multiplies. The gain comes first.",
      edits: [[AFFINE, "normalized.add(bias).mul(gain)"]],
    },
    {
      id: "statistics-copied-out",
      says: "The values are right, but the mean and the variance are copied into arrays on the way. No gradient can follow them there, so training would go astray. Use tensor operations.",
      edits: [
        ["x.sub(x.mean(-1, true))", "x.sub(tf.tensor(x.mean(-1, true).arraySync()))"],
        ["meanSquare(centered)", "tf.tensor(meanSquare(centered).arraySync())"],
      ],
    },
  ],
  right: [
    { id: "moments", bodies: over("-1") },
    {
      id: "plain",
      bodies: {
        layerNorm: `const centered = tf.sub(x, tf.mean(x, -1, true));
          const deviation = tf.sqrt(tf.add(tf.mean(tf.square(centered), -1, true), 1e-5));
          return tf.add(tf.mul(gain, tf.div(centered, deviation)), bias);`,
      },
    },
    {
      id: "mean-of-squares-less-square-of-mean",
      edits: [["meanSquare(centered)", "x.mul(x).mean(-1, true).sub(x.mean(-1, true).square())"]],
    },
  ],
};
