import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "backward-replaces",
      says: "Each `backward` replaces the gradient. In PyTorch it adds to what is there.",
      edits: [["(grad ?? 0) + ", ""]],
    },
    {
      id: "step-clears",
      says: "A step clears the gradient. In PyTorch only `zero_grad` does.",
      edits: [["weights.push(weight);", "weights.push(weight); grad = undefined;"]],
    },
    {
      id: "zero-is-not-none",
      says: "After `zero_grad`, a step still moves the weight by its momentum. There is no gradient then, which is not the same as one of 0.",
      edits: [["grad = undefined", "grad = 0"]],
    },
    {
      id: "none-is-not-zero",
      says: "A gradient of exactly 0 is taken for no gradient. With a 0, momentum still moves the weight.",
      edits: [["if (grad !== undefined)", "if (grad)"]],
    },
    {
      id: "zero-grad-clears-momentum",
      says: "`zero_grad` clears the momentum too. That belongs to the optimizer, and lasts from step to step.",
      edits: [["grad = undefined;", "{ grad = undefined; velocity = 0; }"]],
    },
    {
      id: "gradient-at-start",
      says: "Every gradient is taken at the first weight. It depends on the weight as it is now.",
      edits: [["gradientAt(weight, batch++)", "gradientAt(start, batch++)"]],
    },
    {
      id: "batch-by-step",
      says: "The batch is counted by steps. Each `backward` takes a new one, and a step may have several.",
      edits: [["batch++", "weights.length"]],
    },
    {
      id: "batches-from-one",
      says: "The first `backward` takes batch 1. Batches are counted from 0.",
      edits: [["batch++", "++batch"]],
    },
    {
      id: "momentum-as-mean",
      says: "The gradient is scaled down before it joins the momentum, as in Adam's running mean. SGD adds it whole.",
      edits: [["velocity + grad", "velocity + (1 - momentum) * grad"]],
    },
    {
      id: "idle-step-missing",
      says: "A step that does nothing is missing from the result. Give a weight for every step.",
      edits: [["weights.push(weight);", "if (grad !== undefined) weights.push(weight);"]],
    },
  ],
  right: [
    {
      id: "list-of-gradients",
      bodies: {
        replayCalls: `let held: number[] = [];
          let [moved, batch] = [0, 0];
          return calls.flatMap((call) => {
            if (call === "zero_grad") held = [];
            else if (call === "backward") held.push(gradientAt(start, batch++));
            else if (held.length > 0) start -= moved = momentum * moved + rate * held.reduce((a, b) => a + b);
            return call === "step" ? [start] : [];
          });`,
      },
    },
  ],
};
