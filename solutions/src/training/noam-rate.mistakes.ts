import type { Variants } from "mtlab/authoring";

const RESULT = "Math.min(climbing, falling) / Math.sqrt(width)";

export const variants: Variants = {
  wrong: [
    {
      id: "larger-of-the-two",
      says: "The larger of the two curves is taken, so the rate starts at its highest and ends up growing for ever. It is the smaller.",
      edits: [["Math.min", "Math.max"]],
    },
    {
      id: "no-warm-up",
      says: "There is no warm-up: the rate falls from the first step.",
      edits: [["Math.min(climbing, falling)", "falling"]],
    },
    {
      id: "never-falls",
      says: "The rate goes on climbing after the warm-up.",
      edits: [["Math.min(climbing, falling)", "climbing"]],
    },
    {
      id: "flat-after-warm-up",
      says: "The rate stays at its peak. After the warm-up it falls with the root of the step, not of `warmup`.",
      edits: [["Math.sqrt(step)", "Math.sqrt(warmup)"]],
    },
    {
      id: "width-ignored",
      says: "The width plays no part. The rate is divided by its square root.",
      edits: [[RESULT, "Math.min(climbing, falling)"]],
    },
    {
      id: "grows-with-width",
      says: "The rate is multiplied by √D. A wider model takes smaller steps: the exponent is negative.",
      edits: [["/ Math.sqrt(width)", "* Math.sqrt(width)"]],
    },
    {
      id: "width-without-root",
      says: "The rate is divided by D instead of its square root.",
      edits: [["Math.sqrt(width)", "width"]],
    },
    ...["warmup", "warmup ** 0.5"].map((divisor) => ({
      id: "warm-up-exponent",
      says: "The rate climbs too steeply, so the two curves don't meet at step `warmup`. Look at the exponent of `warmup`.",
      edits: [["warmup ** 1.5", divisor] as [string, string]],
    })),
    {
      id: "steps-from-zero",
      says: "1 is added to the step. Steps are counted from 1 already.",
      edits: [["const climbing", "step += 1; const climbing"]],
    },
    {
      id: "caret-for-power",
      says: "It looks as if `^` is used for a power. In TypeScript that is a bitwise exclusive or; a power is written `**`.",
      bodies: { noamRate: "return (width ^ -0.5) * Math.min(step ^ -0.5, step * (warmup ^ -1.5));" },
    },
  ],
  right: [
    {
      id: "as-in-the-paper",
      bodies: { noamRate: "return width ** -0.5 * Math.min(step ** -0.5, step * Math.pow(warmup, -1.5));" },
    },
    {
      id: "share-of-the-peak",
      bodies: {
        noamRate: `const peak = 1 / Math.sqrt(width * warmup);
          return peak * (step < warmup ? step / warmup : Math.sqrt(warmup / step));`,
      },
    },
  ],
};
