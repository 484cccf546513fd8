import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "sign",
      says: "The minus sign is missing. The logarithm of a probability is negative, and surprise is positive.",
      edits: [[".neg()", ""]],
    },
    {
      id: "no-logarithm",
      says: "This is minus the probability. Surprise is minus its logarithm.",
      edits: [[".log()", ""]],
    },
    {
      id: "no-softmax",
      says: "This takes the logarithm of the scores, which may be negative. Turn them into probabilities first.",
      edits: [["softmax(scores)", "scores"]],
    },
    {
      id: "rows-summed",
      says: "The rows are added up, so the loss grows with their number. Take their mean.",
      edits: [[".mean()", ".sum()"]],
    },
    {
      id: "mean-over-words",
      says: "This is V times too small: it averages over the words too. Within a row, the weighted surprises are added up.",
      edits: [[".sum(-1)", ""]],
    },
    {
      id: "wrong-axis",
      says: "This adds up over the rows and averages over the words. It should be the other way round.",
      edits: [[".sum(-1)", ".sum(0)"]],
    },
    {
      id: "one-for-each-row",
      says: "There is still a surprise for each row. A loss is one number.",
      edits: [[".mean()", ""]],
    },
    {
      id: "wanted-ignored",
      says: "Every word's surprise counts in full. Each should count only as much as that word is wanted.",
      edits: [[".mul(wanted)", ""]],
    },
    {
      id: "logarithm-last",
      says: "The logarithm is taken after a row is added up. That agrees only while one word has all the weight: take it first.",
      bodies: { meanSurprise: "return softmax(scores).mul(wanted).sum(-1).log().neg().mean();" },
    },
    {
      id: "logarithm-of-zero",
      says: "The logarithm is taken after weighting, so the unwanted words give log 0. Take it first.",
      bodies: { meanSurprise: "return softmax(scores).mul(wanted).log().neg().sum(-1).mean();" },
    },
    {
      id: "plain-number",
      says: "The value is right, but it is a plain number. A gradient can only be traced back from a tensor.",
      edits: [[".mean()", ".mean().arraySync()"]],
    },
    {
      id: "leaves-tensors",
      says: "The value is right, but on the way it is read out into plain numbers, and no gradient can be traced through those. Use tensor operations throughout.",
      bodies: {
        meanSurprise: "return tf.scalar(softmax(scores).log().neg().mul(wanted).sum(-1).mean().arraySync());",
      },
    },
  ],
  right: [
    {
      id: "one-sum",
      bodies: {
        meanSurprise: "return tf.sum(tf.mul(wanted, tf.log(softmax(scores)))).div(-scores.shape[0]);",
      },
    },
    {
      id: "log-softmax",
      bodies: { meanSurprise: "return tf.logSoftmax(scores).mul(wanted).sum(1).mean().mul(-1);" },
    },
  ],
};
