import type { Variants } from "mtlab/authoring";

const weigh = (code: string) => ({ weighTokens: `return ${code};` });
const center = (code: string) => ({ centerTokens: `return ${code};` });

export const variants: Variants = {
  wrong: [
    {
      id: "weights-not-expanded",
      says: "Shapes line up from the right, so the weights' T meets the batch's D. The weights need a third axis, of length 1.",
      bodies: weigh("x.mul(weights)"),
    },
    {
      id: "weights-not-expanded",
      says: "Shapes line up from the right, so the weights' T meets the batch's D. The weights need a third axis, of length 1.",
      bodies: weigh("x.mul(weights.expandDims(0))"),
    },
    {
      id: "new-axis-in-the-middle",
      says: "The weights' new axis is in the middle. It belongs where one weight is to be repeated: along a token's D numbers.",
      bodies: weigh("x.mul(weights.expandDims(1))"),
    },
    {
      id: "weights-added",
      says: "The weights line up, but they are added. They should multiply.",
      bodies: weigh("x.add(weights.expandDims(-1))"),
    },
    {
      id: "star-on-tensors",
      says: "The result is NaN, which is what JavaScript's `*` makes of two tensors. Tensors have methods for arithmetic.",
      bodies: weigh("(x as any) * (weights as any)"),
    },
    {
      id: "axis-not-kept",
      says: "The means have lost their last axis, so they line up with the wrong axes of the batch. Keep it, with length 1.",
      bodies: center("x.sub(x.mean(-1))"),
    },
    {
      id: "mean-of-sentence",
      says: "This subtracts the mean over a sentence's tokens. Each token has a mean of its own, over its D numbers.",
      bodies: center("x.sub(x.mean(1, true))"),
    },
    {
      id: "mean-of-batch",
      says: "This subtracts the mean over the sentences. Each token has a mean of its own, over its D numbers.",
      bodies: center("x.sub(x.mean(0, true))"),
    },
    {
      id: "one-mean",
      says: "One mean is subtracted from the whole batch. Each token has a mean of its own.",
      bodies: center("x.sub(x.mean())"),
    },
    {
      id: "subtracted-backwards",
      says: "Every sign is flipped: the token is subtracted from its mean.",
      bodies: center("x.mean(-1, true).sub(x)"),
    },
    {
      id: "sum-subtracted",
      says: "This subtracts each token's sum instead of its mean.",
      bodies: center("x.sub(x.sum(-1, true))"),
    },
  ],
  right: [
    {
      id: "reshaped",
      bodies: {
        ...weigh("tf.mul(weights.reshape([...weights.shape, 1]), x)"),
        ...center("tf.sub(x, tf.mean(x, 2).expandDims(2))"),
      },
    },
    { id: "tiled", bodies: weigh("x.mul(weights.expandDims(2).tile([1, 1, x.shape[2]]))") },
  ],
};
