import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "uphill",
      says: "This step goes uphill. The gradient points to where the loss grows.",
      edits: [["weights.sub(", "weights.add("]],
    },
    {
      id: "rate-ignored",
      says: "The whole gradient is subtracted. The rate should scale it first.",
      edits: [[".mul(rate)", ""]],
    },
    {
      id: "rate-scales-weights",
      says: "The rate scales the weights too. It should scale only the gradient.",
      edits: [["gradient.mul(rate))", "gradient).mul(rate)"]],
    },
    {
      id: "divided-by-rate",
      says: "The gradient is divided by the rate. A small rate should give a small step.",
      edits: [[".mul(rate)", ".div(rate)"]],
    },
    {
      id: "only-the-step",
      says: "This is the size of the step. The result should be the weights after it.",
      bodies: { descend: "return tf.grad(loss)(weights).mul(rate);" },
    },
    {
      id: "loss-for-gradient",
      says: "This subtracts the loss itself, the same from every weight. Each weight moves by its own slope.",
      edits: [["tf.grad(loss)", "loss"]],
    },
    {
      id: "result-dropped",
      says: "The weights come back unchanged. An operation never changes its tensor: it returns a new one.",
      bodies: { descend: "weights.sub(tf.grad(loss)(weights).mul(rate)); return weights;" },
    },
    {
      id: "input-disposed",
      says: "The old weights are disposed. They belong to the caller, who may need them again.",
      bodies: {
        descend:
          "const next = weights.sub(tf.grad(loss)(weights).mul(rate)); weights.dispose(); return next;",
      },
    },
  ],
  right: [
    {
      id: "value-and-gradient",
      bodies: {
        descend: "return tf.tidy(() => tf.add(weights, tf.valueAndGrad(loss)(weights).grad.mul(-rate)));",
      },
    },
  ],
};
