import type { Variants } from "mtlab/authoring";

const [FIRST, SECOND] = [".div(1 - beta1 ** step)", ".div(1 - beta2 ** step)"];
const DECAYED = "state.weight.mul(1 - rate * decay)";
const WEIGHT = `${DECAYED}.sub(move)`;

export const variants: Variants = {
  wrong: [
    {
      id: "not-corrected",
      says: "The running means are used as they are. They started at 0, so in the first steps they are too small.",
      edits: [
        [FIRST, ""],
        [SECOND, ""],
      ],
    },
    {
      id: "squares-not-corrected",
      says: "Only the mean of the gradients is corrected. The mean of the squares started at 0 too.",
      edits: [[SECOND, ""]],
    },
    {
      id: "corrected-as-in-step-one",
      says: "The correction is that of the first step, at every step. It should fade as the starting 0 is forgotten.",
      edits: [
        [FIRST, ".div(1 - beta1)"],
        [SECOND, ".div(1 - beta2)"],
      ],
    },
    {
      id: "step-counted-again",
      says: "The correction is that of the following step. `step` counts from 1 already.",
      edits: [["const direction =", "step += 1; const direction ="]],
    },
    {
      id: "correction-stored",
      says: "The corrected means are stored, so the next step would correct them again. Store the plain running means.",
      edits: [
        ["{ weight, mean, meanOfSquares }", "{ weight, mean: direction, meanOfSquares: size.square() }"],
      ],
    },
    {
      id: "shares-swapped",
      says: "β is given to the new gradient. It is the share of the old mean that is kept.",
      edits: [
        ["mul(beta1).add(gradient.mul(1 - beta1))", "mul(1 - beta1).add(gradient.mul(beta1))"],
        [
          "mul(beta2).add(gradient.square().mul(1 - beta2))",
          "mul(1 - beta2).add(gradient.square().mul(beta2))",
        ],
      ],
    },
    {
      id: "epsilon-under-the-root",
      says: "ε is under the root, as in a layer norm. Adam adds it to the root.",
      edits: [["size.add(epsilon)", "size.square().add(epsilon).sqrt()"]],
    },
    {
      id: "no-root",
      says: "The step is divided by the mean of the squares itself, so its length depends on the size of the gradients.",
      edits: [[".sqrt()", ""]],
    },
    {
      id: "uphill",
      says: "The weight moves along the gradient, which is uphill.",
      edits: [[".sub(move)", ".add(move)"]],
    },
    {
      id: "decay-in-the-gradient",
      says: "The decay is added to the gradient, so it passes through the running means. That is Adam with an L2 penalty. The W stands for keeping the two apart.",
      edits: [
        ["const mean =", "gradient = gradient.add(state.weight.mul(decay)); const mean ="],
        [DECAYED, "state.weight"],
      ],
    },
    {
      id: "decay-without-the-rate",
      says: "The weight loses the share `decay` of itself, whatever the rate. The rate scales the decay too.",
      edits: [["1 - rate * decay", "1 - decay"]],
    },
    {
      id: "decay-after-the-move",
      says: "The decay shrinks this step's move as well. It takes its share of the weight as it was before the step.",
      edits: [[WEIGHT, "state.weight.sub(move).mul(1 - rate * decay)"]],
    },
    { id: "no-decay", says: "The weight never decays.", edits: [[DECAYED, "state.weight"]] },
  ],
  right: [
    { id: "one-update", edits: [[WEIGHT, "state.weight.sub(move.add(state.weight.mul(rate * decay)))"]] },
    {
      id: "means-move-towards-the-gradient",
      edits: [
        [
          "state.mean.mul(beta1).add(gradient.mul(1 - beta1))",
          "state.mean.add(gradient.sub(state.mean).mul(1 - beta1))",
        ],
      ],
    },
  ],
};
