import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "not-scaled",
      says: "The product is added as it is. Scale it by alpha over the rank.",
      edits: [[".mul(alpha / rank)", ""]],
    },
    {
      id: "rank-forgotten",
      says: "The product is scaled by alpha alone. Divide by the adapter's rank too.",
      edits: [["mul(alpha / rank)", "mul(alpha)"]],
    },
    {
      id: "scale-upside-down",
      says: "The scale is upside down: a larger alpha must make the adapter count for more.",
      edits: [["mul(alpha / rank)", "mul(rank / alpha)"]],
    },
    {
      id: "wrong-axis-for-rank",
      says: "The rank is read from the wrong axis. It is the size that `down` and `up` have in common.",
      edits: [["= up.shape", "= down.shape"]],
    },
    {
      id: "replaces-the-weight",
      says: "The product takes the place of the trained matrix. It is a change, to be added to it.",
      edits: [["frozen[name].add(down.matMul(up).mul(alpha / rank))", "down.matMul(up).mul(alpha / rank)"]],
    },
    {
      id: "scales-the-sum",
      says: "The frozen matrix is scaled too. Only the product is.",
      edits: [["down.matMul(up).mul(alpha / rank))", "down.matMul(up)).mul(alpha / rank)"]],
    },
    {
      id: "drops-the-others",
      says: "The weights with no adapter are missing from the result. The model needs them all.",
      edits: [["const weights = { ...frozen };", "const weights: NamedTensors = {};"]],
    },
    {
      id: "changes-frozen",
      says: "The sums are written into `frozen`, so they would pile up from step to step. Make a new object.",
      edits: [["{ ...frozen }", "frozen"]],
    },
  ],
  right: [
    {
      id: "scale-first",
      edits: [["down.matMul(up).mul(alpha / rank)", "tf.matMul(down.mul(alpha), up.div(down.shape[1]))"]],
    },
  ],
};
