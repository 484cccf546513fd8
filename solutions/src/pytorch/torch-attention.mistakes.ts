import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "thirds-not-transposed",
      says: "The three matrices are still in PyTorch's layout. They are square, so nothing complains.",
      edits: [["matrix.transpose()", "matrix"]],
    },
    {
      id: "transposed-then-cut",
      says: "The packed weight is cut into rows of your layout, and those count inputs. The three projections have different outputs, and the same inputs.",
      edits: [
        [
          "tf.split(state[`${name}.in_proj_weight`], 3)",
          "tf.unstack(state[`${name}.in_proj_weight`].transpose().reshape([3, -1, state[`${name}.in_proj_weight`].shape[1]!]))",
        ],
        ["matrix.transpose()", "matrix"],
      ],
    },
    {
      id: "interleaved",
      says: "Each projection gets every third output. In the packed layer, all the queries' outputs come first, and then all the keys'.",
      edits: [
        [
          "tf.split(state[`${name}.in_proj_weight`], 3)",
          "tf.unstack(state[`${name}.in_proj_weight`].reshape([-1, 3, state[`${name}.in_proj_weight`].shape[1]!]), 1)",
        ],
        [
          "tf.split(state[`${name}.in_proj_bias`], 3)",
          "tf.unstack(state[`${name}.in_proj_bias`].reshape([-1, 3]), 1)",
        ],
      ],
    },
    {
      id: "keys-first",
      says: "The keys and the queries have changed places. The queries come first.",
      edits: [["const [query, key, value]", "const [key, query, value]"]],
    },
    {
      id: "whole-bias",
      says: "Each projection gets the whole packed bias. It has to be divided as the weight is.",
      edits: [["biases[i]", "state[`${name}.in_proj_bias`]"]],
    },
    {
      id: "output-not-transposed",
      says: "`out_proj` is taken as it is stored. It is an `nn.Linear` like any other.",
      edits: [
        [
          "linearFromTorch(state, `${name}.out_proj`)",
          "{ weight: state[`${name}.out_proj.weight`], bias: state[`${name}.out_proj.bias`] }",
        ],
      ],
    },
    {
      id: "packed-not-transposed",
      says: "The packed weight has the right shape, but each third of it is still in your layout.",
      edits: [["=> weight.transpose()", "=> weight"]],
    },
    {
      id: "packed-side-by-side",
      says: "The packed weight is [D, 3D], as a `Dense` would have it. PyTorch has a row for each of the 3D outputs.",
      edits: [
        [
          "tf.concat(packed.map(({ weight }) => weight.transpose()))",
          "tf.concat(packed.map(({ weight }) => weight), 1)",
        ],
      ],
    },
    {
      id: "order-of-the-object",
      says: "The projections are packed in whatever order the object lists them. Take them by name.",
      edits: [["[weights.query, weights.key, weights.value]", "Object.values(weights).slice(0, 3)"]],
    },
  ],
  right: [
    {
      id: "transpose-once",
      edits: [
        [
          "tf.split(state[`${name}.in_proj_weight`], 3)",
          "tf.split(state[`${name}.in_proj_weight`].transpose(), 3, 1)",
        ],
        ["matrix.transpose()", "matrix"],
        [
          "tf.concat(packed.map(({ weight }) => weight.transpose()))",
          "tf.concat(packed.map(({ weight }) => weight), 1).transpose()",
        ],
      ],
    },
  ],
};
