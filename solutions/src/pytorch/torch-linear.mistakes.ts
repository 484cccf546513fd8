import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "not-transposed",
      says: "The weight is taken as it is stored. PyTorch has a row for each output, and `dense` wants a column for each.",
      edits: [["stored.transpose()", "stored"]],
    },
    {
      id: "reshaped",
      says: "The weight has the right shape, but its numbers are still in PyTorch's order. A reshape doesn't make rows into columns.",
      edits: [["stored.transpose()", "stored.reshape([-1, outputs])"]],
    },
    {
      id: "missing-bias",
      says: "A layer with no bias in the state gets none here either. A `Dense` needs one that changes nothing.",
      edits: [[" ?? tf.zeros([outputs])", ""]],
    },
    {
      id: "bias-of-inputs",
      says: "The bias that you make up has a number for each input. It is added to the outputs.",
      edits: [["const [outputs]", "const [, outputs]"]],
    },
    {
      id: "bias-of-ones",
      says: "The bias that you make up changes the result. It is added, and not multiplied.",
      edits: [["tf.zeros", "tf.ones"]],
    },
    {
      id: "saved-as-it-is",
      says: "The weight is saved in your layout. PyTorch would read its rows as the outputs.",
      edits: [["layer.weight.transpose()", "layer.weight"]],
    },
    {
      id: "saved-without-name",
      says: "The entries lack the layer's name, so a state dict couldn't tell them from another layer's.",
      bodies: { linearToTorch: `return { weight: layer.weight.transpose(), bias: layer.bias };` },
    },
  ],
  right: [
    {
      id: "by-product",
      bodies: {
        linearFromTorch: `const stored = state[name + ".weight"];
          const weight = tf.matMul(tf.eye(stored.shape[1]!), stored, false, true);
          return { bias: name + ".bias" in state ? state[name + ".bias"].clone() : stored.sum(1).mul(0), weight };`,
      },
    },
  ],
};
