import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "takes-them-as-sorted",
      says: "The runs are taken in the order in which they are given, and that may be any order.",
      edits: [[".sort((a, b) => a.cost - b.cost || a.loss - b.loss)", ""]],
    },
    {
      id: "compares-with-the-neighbour",
      says: "A run is compared with the next cheaper one alone. It must beat every cheaper run.",
      bodies: {
        costFrontier: `
        const sorted = [...runs].sort((a, b) => a.cost - b.cost || a.loss - b.loss);
        return sorted.filter((run, i) => i === 0 || run.loss < sorted[i - 1].loss);`,
      },
    },
    {
      id: "keeps-both-of-one-cost",
      says: "Of two runs that cost the same, the worse one is kept too.",
      edits: [["|| a.loss - b.loss", ""]],
    },
    {
      id: "pays-more-for-the-same",
      says: "A run that costs more, and only equals a cheaper one's loss, is kept.",
      edits: [["run.loss < bestSoFar", "run.loss <= bestSoFar"]],
    },
  ],
  right: [
    {
      id: "by-the-definition",
      bodies: {
        costFrontier: `
        const beats = (a, b) => a !== b && a.cost <= b.cost && a.loss <= b.loss;
        return runs.filter((run) => !runs.some((other) => beats(other, run))).sort((a, b) => b.loss - a.loss);`,
      },
    },
  ],
};
