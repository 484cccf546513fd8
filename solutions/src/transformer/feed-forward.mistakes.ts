import type { Variants } from "mtlab/authoring";

const RESULT = "dense(hidden, weights.contract)";

export const variants: Variants = {
  wrong: [
    {
      id: "no-relu",
      says: "Nothing stands between the two projections, so together they are just one linear map. The ReLU is missing.",
      edits: [[".relu()", ""]],
    },
    {
      id: "relu-at-the-end",
      says: "The ReLU comes after the second projection. It belongs between the two.",
      edits: [
        [".relu()", ""],
        [RESULT, `${RESULT}.relu()`],
      ],
    },
    {
      id: "relu-twice",
      says: "A second ReLU follows the last projection, so the block could only ever add. Its result may be negative.",
      edits: [[RESULT, `${RESULT}.relu()`]],
    },
    {
      id: "relu-first",
      says: "The ReLU is applied to the input. It belongs between the two projections.",
      edits: [
        [".relu()", ""],
        ["dense(x, weights.expand)", "dense(x.relu(), weights.expand)"],
      ],
    },
    {
      id: "no-biases",
      says: "The projections' biases are left out. Each is a product and a bias.",
      bodies: {
        feedForward: "return x.matMul(weights.expand.weight).relu().matMul(weights.contract.weight);",
      },
    },
    {
      id: "projections-swapped",
      says: "The projections are in the wrong order. `expand` comes first.",
      bodies: { feedForward: "return dense(dense(x, weights.contract).relu(), weights.expand);" },
    },
    {
      id: "not-contracted",
      says: "The second projection is missing, so the result stays F wide.",
      edits: [[RESULT, "hidden"]],
    },
    {
      id: "residual-inside",
      says: "The input is added to the result. That sum is the job of `residual`, the next exercise, and would be made twice.",
      edits: [[RESULT, `${RESULT}.add(x)`]],
    },
  ],
  right: [
    {
      id: "plain",
      bodies: {
        feedForward: `const { expand, contract } = weights;
          const hidden = tf.maximum(tf.add(tf.matMul(x, expand.weight), expand.bias), 0);
          return tf.add(tf.matMul(hidden, contract.weight), contract.bias);`,
      },
    },
  ],
};
