import type { Variants } from "mtlab/authoring";

const VARIANCE = "(hasRelu ? 2 : 1) / inputs";
const DRAW = "(2 * random() - 1) * limit";

export const variants: Variants = {
  wrong: [
    {
      id: "scaled-by-the-outputs",
      says: "The size follows the number of outputs. How many terms are in the sum that makes one output?",
      edits: [[VARIANCE, "(hasRelu ? 2 : 1) / outputs"]],
    },
    {
      id: "glorot",
      says: "This is Glorot's rule, which is a compromise between the forward and the backward pass. Here the forward pass is to keep its size exactly.",
      edits: [[VARIANCE, "(hasRelu ? 4 : 2) / (inputs + outputs)"]],
    },
    {
      id: "relu-ignored",
      says: "The ReLU is not allowed for. What share of the mean square is left once the negative outputs are 0?",
      edits: [[VARIANCE, "1 / inputs"]],
    },
    {
      id: "relu-overpaid",
      says: "For the ReLU the weights are doubled, which makes their squares four times as large.",
      edits: [[VARIANCE, "(hasRelu ? 4 : 1) / inputs"]],
    },
    {
      id: "limit-taken-for-deviation",
      says: "The mean square is a third of what it should be. Numbers that are spread evenly up to a limit are mostly well below it.",
      edits: [["3 * variance", "variance"]],
    },
    {
      id: "half-the-range",
      says: "The mean square is a twelfth of what it should be. random() − 0.5 has the variance 1/12, and not 1.",
      edits: [[DRAW, "(random() - 0.5) * Math.sqrt(variance)"]],
    },
    {
      id: "all-positive",
      says: "Every weight is positive, since random() lies between 0 and 1. Their mean must be 0.",
      edits: [[DRAW, "random() * limit"]],
    },
    {
      id: "own-random-numbers",
      says: "The numbers don't come from `random`, so a run could not be repeated from its seed.",
      bodies: { startingWeights: `return tf.randomNormal([inputs, outputs], 0, Math.sqrt(${VARIANCE}));` },
    },
  ],
  right: [
    {
      id: "normal",
      edits: [[DRAW, "Math.sqrt(-2 * variance * Math.log(1 - random())) * Math.cos(2 * Math.PI * random())"]],
    },
    { id: "two-values", edits: [[DRAW, "(random() < 0.5 ? -1 : 1) * Math.sqrt(variance)"]] },
    {
      id: "seeds-the-library",
      bodies: {
        startingWeights: `return tf.randomNormal([inputs, outputs], 0, Math.sqrt(${VARIANCE}), "float32", 1 + random() * 1e9);`,
      },
    },
  ],
};
