import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "new-optimizer-each-step",
      says: "Adam starts afresh at every step, so it never builds up its running means. One optimizer must serve the whole run.",
      edits: [
        [
          "adam.minimize(() => lossAt(weights, step).asScalar(), false, Object.values(weights));",
          "const fresh = tf.train.adam(rate); fresh.minimize(() => lossAt(weights, step).asScalar(), false, Object.values(weights)); fresh.dispose();",
        ],
      ],
    },
    {
      id: "trains-every-variable",
      says: "Every variable that the loss touches is trained, also those that aren't yours. Give the optimizer the list of its own.",
      edits: [[", false, Object.values(weights))", ")"]],
    },
    {
      id: "counts-from-one",
      says: "The steps are counted from 1, so the first batch is skipped. They start at 0.",
      edits: [["let step = 0; step < steps", "let step = 1; step <= steps"]],
    },
    {
      id: "same-batch",
      says: "Every step asks for the loss of the first batch. Pass on the step's own number.",
      edits: [["=> lossAt(weights, step)", "=> lossAt(weights, 0)"]],
    },
    {
      id: "plain-descent",
      says: "This is plain gradient descent. Fine-tuning here uses Adam.",
      edits: [["tf.train.adam(rate)", "tf.train.sgd(rate)"]],
    },
    {
      id: "usual-rate",
      says: "The optimizer runs at its own default rate, and not at the one that you are given.",
      edits: [["tf.train.adam(rate)", "tf.train.adam()"]],
    },
    {
      id: "returns-the-start",
      says: "The result is the weights that you were given. Return the copy that was trained.",
      edits: [["return weights;", "tf.dispose(weights); return start;"]],
    },
    {
      id: "optimizer-left-behind",
      says: "The weights are right, but Adam's running means are still in memory, and they are twice the model's size. Free the optimizer when it is done.",
      edits: [["adam.dispose();", ""]],
    },
  ],
  right: [
    {
      id: "gradients-by-hand",
      bodies: {
        fineTune: `
        const names = Object.keys(start);
        const variables = names.map((name) => tf.tidy(() => start[name].clone().variable()));
        const named = Object.fromEntries(names.map((name, i) => [name, variables[i]]));
        const optimizer = tf.train.adam(rate);
        for (let i = 0; i < steps; i++)
          tf.tidy(() => optimizer.applyGradients(tf.variableGrads(() => lossAt(named, i).asScalar(), variables).grads));
        optimizer.dispose();
        const result = Object.fromEntries(names.map((name) => [name, named[name].clone()]));
        tf.dispose(variables);
        return result;`,
      },
    },
  ],
};
