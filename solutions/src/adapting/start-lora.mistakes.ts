import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "both-zero",
      says: "Both matrices start at zero. Each one's gradient is a product with the other, so neither would ever move.",
      edits: [["normal([inputs, rank]).div(Math.sqrt(inputs))", "tf.zeros([inputs, rank])"]],
    },
    {
      id: "both-random",
      says: "Both matrices are random, so the model is damaged before it has learned anything. Their product must start at zero.",
      edits: [["tf.zeros([rank, outputs])", "normal([rank, outputs])"]],
    },
    {
      id: "not-scaled",
      says: "`down` has the numbers as they were drawn. Scale them, so that a wider input doesn't give a larger output.",
      edits: [[".div(Math.sqrt(inputs))", ""]],
    },
    {
      id: "scaled-by-rank",
      says: "`down` is scaled by the rank. What it sums over is the matrix's inputs.",
      edits: [["Math.sqrt(inputs)", "Math.sqrt(rank)"]],
    },
    {
      id: "no-root",
      says: "`down` is divided by the number of inputs. Variances add up, so it takes the square root.",
      edits: [["Math.sqrt(inputs)", "inputs"]],
    },
    {
      id: "axes-swapped",
      says: "The matrix is read as [Out, In]. Here its inputs come first.",
      edits: [["const [inputs, outputs]", "const [outputs, inputs]"]],
    },
    {
      id: "adapts-the-embedding",
      says: "The embedding table got an adapter too. Choose by the name, and not by the number of axes.",
      edits: [['!name.endsWith(".weight")', "weight.rank !== 2"]],
    },
  ],
  right: [
    {
      id: "entries",
      bodies: {
        startLora: `
        const chosen = Object.keys(weights).filter((name) => /[.]weight$/.test(name)).reverse();
        return Object.fromEntries(chosen.flatMap((name) => [
          [name + ".up", tf.fill([rank, weights[name].shape[1]], 0)],
          [name + ".down", tf.mul(normal([weights[name].shape[0], rank]), weights[name].shape[0] ** -0.5)],
        ]));`,
      },
    },
  ],
};
