import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "roles-swapped",
      says: "The candidate is given to `utility` as the reference. The two roles differ, and the candidate comes first.",
      edits: [["utility(candidate, reference), 0", "utility(reference, candidate), 0"]],
    },
    {
      id: "sum-for-mean",
      says: "These are sums. An expectation is a mean over the samples.",
      edits: [["total / samples.length", "total"]],
    },
    {
      id: "skips-itself",
      says: "A candidate isn't compared with samples that equal it. They count like any other: being drawn often is evidence.",
      edits: [
        [
          "sum + utility(candidate, reference)",
          "sum + (candidate === reference ? 0 : utility(candidate, reference))",
        ],
      ],
    },
    {
      id: "repeats-count-once",
      says: "A sample that was drawn several times counts once as a reference. Its repeats are how we know that it is likely.",
      edits: [
        ["samples.reduce(", "[...new Set(samples)].reduce("],
        ["total / samples.length", "total / new Set(samples).size"],
      ],
    },
    {
      id: "lowest-utility",
      says: "This picks the sample that agrees least with the others. The least risk is the highest utility.",
      edits: [["Math.max", "Math.min"]],
    },
    {
      id: "last-on-a-tie",
      says: "On a tie the last of the best samples wins. It must be the first.",
      edits: [["expected.indexOf", "expected.lastIndexOf"]],
    },
    {
      id: "best-starts-at-zero",
      says: "The best utility so far starts at 0, so it goes wrong when all are negative.",
      edits: [
        [
          "expected.indexOf(Math.max(...expected))",
          "Math.max(0, expected.indexOf(Math.max(0, ...expected)))",
        ],
      ],
    },
    {
      id: "gives-the-index",
      says: "The result is the best sample's index. Give its text.",
      edits: [
        [
          "samples[expected.indexOf(Math.max(...expected))]",
          "expected.indexOf(Math.max(...expected)) as never",
        ],
      ],
    },
  ],
  right: [
    {
      id: "stable-sort",
      bodies: {
        minimumBayesRisk: `
        const scores = expectedUtilities(samples, utility);
        return samples[[...samples.keys()].sort((a, b) => scores[b] - scores[a])[0]];`,
      },
    },
  ],
};
