import type { Variants } from "mtlab/authoring";

const RATIO = "moved[layer] / sizes[layer]";

export const variants: Variants = {
  wrong: [
    {
      id: "change-of-size",
      says: "This is how much the weights' size changed. Weights can move far and keep their size: measure the size of the change.",
      edits: [[RATIO, "Math.abs(sizesByLayer(after)[layer] - sizes[layer]) / sizes[layer]"]],
    },
    {
      id: "share-of-the-new-weights",
      says: "The step is compared with the new weights. A huge step makes those huge too, so the ratio could never pass about 1.",
      edits: [["sizesByLayer(before)", "sizesByLayer(after)"]],
    },
    {
      id: "number-by-number",
      says: "Each number's change is divided by that number, so one that is near 0 swamps all the rest. Divide one size by another.",
      edits: [
        ["after[name].sub(before[name])", "after[name].sub(before[name]).div(before[name])"],
        [RATIO, "moved[layer]"],
      ],
    },
    {
      id: "step-alone",
      says: "This is the size of the step. Whether that is large depends on the size of the weights.",
      edits: [[RATIO, "moved[layer]"]],
    },
    {
      id: "paired-by-position",
      says: "The old and the new weights are paired by their places in the two lists. Pair them by name.",
      edits: [["(name) => [name, after[name].sub", "(name, i) => [name, Object.values(after)[i].sub"]],
    },
    {
      id: "zero-over-zero",
      says: "A layer of zeros that doesn't move gets 0 / 0. Its ratio is 0.",
      edits: [["moved[layer] === 0 ? 0 :", ""]],
    },
  ],
  right: [{ id: "or-zero", edits: [[`moved[layer] === 0 ? 0 : ${RATIO}`, `${RATIO} || 0`]] }],
};
