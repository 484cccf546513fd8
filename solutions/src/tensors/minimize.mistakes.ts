import type { Variants } from "mtlab/authoring";

const leaks = {
  id: "leaks",
  says: "The weights are right, but tensors are left behind. A step has two kinds to free: what it made on the way, and the weights that it replaces.",
};
const noTidy: [string, string] = [
  "tf.tidy(() => descend(loss, weights, rate))",
  "descend(loss, weights, rate)",
];

export const variants: Variants = {
  wrong: [
    { ...leaks, edits: [noTidy] },
    { ...leaks, edits: [["weights.dispose();", ""]] },
    {
      ...leaks,
      edits: [
        ["weights.dispose();", ""],
        ["start.clone()", "start"],
      ],
    },
    {
      id: "start-disposed",
      says: "The first step disposes `start`, which belongs to the caller. Dispose only tensors that you made.",
      edits: [["start.clone()", "start"]],
    },
    {
      id: "one-tidy-for-all",
      says: "Nothing is left at the end, but memory grows while the loop runs. A `tidy` frees only when it ends, so each step has to clean up after itself.",
      bodies: {
        minimize: `return tf.tidy(() => {
      let weights = start;
      for (let step = 0; step < steps; step++) weights = descend(loss, weights, rate);
      return weights;
    });`,
      },
    },
    {
      id: "always-from-start",
      says: "Every step sets out from `start` again. Each should go on from where the last one ended.",
      edits: [["descend(loss, weights, rate)", "descend(loss, start, rate)"]],
    },
    {
      id: "one-step-more",
      says: "This takes one step too many.",
      edits: [["step < steps", "step <= steps"]],
    },
    { id: "one-step-fewer", says: "This takes one step too few.", edits: [["step = 0", "step = 1"]] },
    {
      id: "new-weights-disposed",
      says: "The new weights are disposed instead of the old ones. Dispose before the name moves on to the new tensor.",
      edits: [["weights.dispose(); weights = next;", "weights = next; weights.dispose();"]],
    },
  ],
  right: [
    {
      id: "no-clone",
      edits: [
        ["start.clone()", "start"],
        ["weights.dispose();", "if (weights !== start) tf.dispose(weights);"],
      ],
    },
    {
      id: "watches-the-loss",
      edits: [["weights = next;", "weights = next; tf.tidy(() => loss(weights).arraySync());"]],
    },
    {
      id: "tidy-in-tidy",
      bodies: {
        minimize: `return tf.tidy(() => {
      let weights = start.add(0);
      for (let left = steps; left > 0; left--) {
        const old = weights;
        weights = tf.tidy(() => old.sub(tf.grad(loss)(old).mul(rate)));
        old.dispose();
      }
      return weights;
    });`,
      },
    },
  ],
};
