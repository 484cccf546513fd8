import type { Variants } from "mtlab/authoring";

const penalty = (code: string) => ({
  brevityPenalty: `const [h, r] = [hypothesisLength, referenceLength]; return ${code};`,
});
const mean = "precisions.reduce((product, precision) => product * precision) ** (1 / 4)";
const call = "brevityPenalty(hypothesisLength, referenceLength)";

export const variants: Variants = {
  wrong: [
    {
      id: "ratio-inverted",
      says: "The ratio is upside down, so a short translation gets a bonus.",
      bodies: penalty("h < r ? Math.exp(1 - h / r) : 1"),
    },
    {
      id: "lengths-swapped",
      says: "The brevity penalty gets the two lengths in the wrong order, so it falls on long translations.",
      edits: [[call, "brevityPenalty(referenceLength, hypothesisLength)"]],
    },
    {
      id: "penalizes-long",
      says: "The penalty is inverted: it falls on long translations. Those already lose precision; it is short ones that need it.",
      bodies: penalty("h > r ? Math.exp(1 - h / r) : 1"),
    },
    {
      id: "wrong-branch",
      says: "The two branches are swapped: short translations go free, and long ones get a bonus.",
      bodies: penalty("h > r ? Math.exp(1 - r / h) : 1"),
    },
    {
      id: "bonus-for-length",
      says: "A long translation gets a factor above 1. The penalty never rewards.",
      bodies: penalty("Math.exp(1 - r / h)"),
    },
    {
      id: "plain-ratio",
      says: "This is the plain ratio of the lengths. BLEU's penalty is exponential.",
      bodies: penalty("Math.min(1, h / r)"),
    },
    {
      id: "no-penalty",
      says: "The brevity penalty is never applied, so saying little would pay.",
      edits: [[`${call} *`, ""]],
    },
    {
      id: "penalty-in-the-root",
      says: "The fourth root is taken of the penalty too. It belongs outside.",
      edits: [[call, `${call} ** (1 / 4)`]],
    },
    {
      id: "arithmetic-mean",
      says: "This is the ordinary mean of the precisions. BLEU takes the geometric one.",
      edits: [[mean, "precisions.reduce((a, b) => a + b) / 4"]],
    },
    {
      id: "no-root",
      says: "The four precisions are multiplied, but the fourth root is missing.",
      edits: [["** (1 / 4)", ""]],
    },
    {
      id: "orders-pooled",
      says: "All four orders are pooled into one precision. Each has its own.",
      edits: [[mean, "matches.reduce((a, b) => a + b) / totals.reduce((a, b) => a + b)"]],
    },
    { id: "out-of-one", says: "This runs from 0 to 1. BLEU is given from 0 to 100.", edits: [["100 *", ""]] },
    {
      id: "zero-over-zero",
      says: "A hypothesis with no 4-gram at all gives 0 / 0, which is NaN. With no match at some order, the score is 0.",
      edits: [["if (matches.includes(0)) return 0;", ""]],
    },
    {
      id: "zeros-skipped",
      says: "An order with no match is left out, which rewards missing it. It should make the score 0.",
      edits: [
        ["if (matches.includes(0)) return 0;", ""],
        ["count / totals[i]", "count / totals[i] || 1"],
      ],
    },
  ],
  right: [
    {
      id: "logarithms",
      edits: [[mean, "Math.exp(precisions.reduce((sum, p) => sum + Math.log(p) / 4, 0))"]],
    },
    { id: "capped", bodies: penalty("Math.min(1, Math.exp(1 - r / h))") },
  ],
};
