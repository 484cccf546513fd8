import type { Variants } from "mtlab/authoring";

const GUARD = "if (norm <= maxNorm) return gradients;";

export const variants: Variants = {
  wrong: [
    {
      id: "no-root",
      says: "This is the sum of the squares. The length is its square root.",
      edits: [["Math.sqrt(", "("]],
    },
    {
      id: "sum-of-norms",
      says: "Each tensor's length is taken, and the lengths are added. Add all the squares first, and take one root at the end.",
      bodies: { gradientNorm: "return gradients.reduce((sum, it) => sum + it.norm().dataSync()[0], 0);" },
    },
    {
      id: "mean-of-squares",
      says: "Each tensor's squares are averaged. They should be added.",
      edits: [["square().sum()", "square().mean()"]],
    },
    {
      id: "square-of-sum",
      says: "Each tensor's numbers are added before they are squared, so they cancel. Square them first.",
      edits: [["square().sum()", "sum().square()"]],
    },
    {
      id: "last-tensor-only",
      says: "Only the last tensor counts. The norm is that of all of them together.",
      edits: [["tf.addN(squares)", "squares.at(-1)"]],
    },
    {
      id: "tensor-for-number",
      says: "The value is right, but it is still a tensor. Return a plain number.",
      bodies: { gradientNorm: "return tf.addN(gradients.map((it) => it.square().sum())).sqrt();" },
    },
    {
      id: "clipped-by-value",
      says: "Each number is cut off at the limit by itself, which changes the gradient's direction. Scale all of them by one factor.",
      bodies: { clipGradients: "return gradients.map((it) => it.clipByValue(-maxNorm, maxNorm));" },
    },
    {
      id: "clipped-tensor-by-tensor",
      says: "Each tensor is clipped by its own norm, which changes the direction of the whole. One norm and one factor serve all of them.",
      bodies: {
        clipGradients: "return gradients.map((it) => it.mul(Math.min(1, maxNorm / gradientNorm([it]))));",
      },
    },
    {
      id: "short-gradients-stretched",
      says: "A gradient that is within the limit is stretched up to it. Leave such a gradient as it is.",
      edits: [[GUARD, ""]],
    },
    {
      id: "test-inverted",
      says: "Short gradients are scaled and long ones are left alone. It should be the other way round.",
      edits: [["norm <= maxNorm", "norm > maxNorm"]],
    },
    {
      id: "factor-inverted",
      says: "The factor is upside down, so a long gradient gets longer.",
      edits: [["maxNorm / norm", "norm / maxNorm"]],
    },
    {
      id: "clipped-to-one",
      says: "A long gradient is scaled to length 1, whatever the limit. Its new length should be `maxNorm`.",
      edits: [["maxNorm / norm", "1 / norm"]],
    },
    {
      id: "scaled-copies-dropped",
      says: "The gradients come back as they were. Tensors never change in place: return the scaled ones.",
      bodies: { clipGradients: "return gradients;" },
    },
  ],
  right: [
    {
      id: "one-long-vector",
      bodies: { gradientNorm: "return tf.concat(gradients.map((it) => it.flatten())).norm().arraySync();" },
    },
    {
      id: "plain-numbers",
      bodies: { gradientNorm: "return Math.hypot(...gradients.flatMap((it) => Array.from(it.dataSync())));" },
    },
    {
      id: "always-multiplied",
      bodies: {
        clipGradients: `const factor = Math.min(1, maxNorm / (gradientNorm(gradients) + 1e-6));
          return gradients.map((it) => tf.mul(it, factor));`,
      },
    },
  ],
};
