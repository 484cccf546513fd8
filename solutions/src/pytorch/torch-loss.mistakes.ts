import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "classes-last",
      says: "The last axis is taken for the classes. With three axes, PyTorch has them in the middle.",
      edits: [["scores.rank === 3 ? scores.transpose([0, 2, 1]) : scores", "scores"]],
    },
    {
      id: "classes-reshaped",
      says: "The scores get the shape [B, T, V] with their numbers in the old order, which mixes classes with positions.",
      edits: [["scores.transpose([0, 2, 1])", "scores.reshape([scores.shape[0], -1, scores.shape[1]!])"]],
    },
    {
      id: "zero-is-padding",
      says: "The label 0 is left out as if it were `PAD`. Here only `ignoreIndex` is, and 0 is a class like any other.",
      edits: [["counted.toFloat()", "safeLabels.notEqual(0).toFloat()"]],
    },
    {
      id: "only-negative-ignored",
      says: "Only negative labels are left out. `ignoreIndex` may be the id of a class too.",
      edits: [["labels.notEqual(ignoreIndex)", "labels.greaterEqual(0)"]],
    },
    {
      id: "ignored-label-looked-up",
      says: "An ignored label is looked up among the classes before it is left out, and −100 isn't one of them.",
      edits: [["labelLogProbs(logits, safeLabels)", "labelLogProbs(logits, labels)"]],
    },
    {
      id: "mean-over-all",
      says: "The sum is divided by the number of all labels. The ignored ones don't count there either.",
      edits: [["div(real.sum())", "div(real.size)"]],
    },
    {
      id: "ignored-in-sum",
      says: "The ignored places are missing from the count, but they still add to the sum.",
      edits: [["losses.mul(real).sum()", "losses.sum()"]],
    },
    {
      id: "no-smoothing",
      says: "`smoothing` has no effect. It works as in your `smoothedLoss`.",
      edits: [["ofLabel.mul(smoothing - 1).sub(mean.mul(smoothing))", "ofLabel.neg()"]],
    },
  ],
  right: [
    {
      id: "one-hot",
      bodies: {
        torchCrossEntropy: `const size = scores.shape[1]!;
          const rows = (scores.rank === 2 ? scores : scores.transpose([0, 2, 1])).reshape([-1, size]);
          const all = Array.from(labels.dataSync());
          const kept = [...all.keys()].filter((i) => all[i] !== ignoreIndex);
          const wanted = tf.oneHot(kept.map((i) => all[i]), size).toFloat().mul(1 - smoothing).add(smoothing / size);
          return tf.logSoftmax(rows.gather(kept)).mul(wanted).sum(1).mean().neg();`,
      },
    },
  ],
};
