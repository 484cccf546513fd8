import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "ends-swapped",
      says: "The two ends are swapped: a share of 0 must give `before`.",
      edits: [
        [
          "before[name].mul(1 - share).add(after[name].mul(share))",
          "before[name].mul(share).add(after[name].mul(1 - share))",
        ],
      ],
    },
    {
      id: "shares-exceed-one",
      says: "All of `before` is kept and a share of `after` is added, so the weights grow. The two shares must add up to 1.",
      edits: [[".mul(1 - share)", ""]],
    },
    {
      id: "always-halfway",
      says: "The result is always halfway, whatever the share.",
      edits: [
        ["before[name].mul(1 - share).add(after[name].mul(share))", "before[name].add(after[name]).div(2)"],
      ],
    },
    {
      id: "paired-by-order",
      says: "The weights are paired by their place in the two objects, which may differ. Pair them by name.",
      edits: [["after[name]", "Object.values(after)[Object.keys(before).indexOf(name)]"]],
    },
  ],
  right: [
    {
      id: "along-the-difference",
      edits: [
        [
          "before[name].mul(1 - share).add(after[name].mul(share))",
          "tf.tidy(() => after[name].sub(before[name]).mul(share).add(before[name]))",
        ],
      ],
    },
  ],
};
