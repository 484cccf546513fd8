import type { Variants } from "mtlab/authoring";

const RESULT = "return (low + high) / 2;";

export const variants: Variants = {
  wrong: [
    {
      id: "slip-of-the-sources",
      says: "The sign is reversed. k is how much further down the translation stands than its source.",
      edits: [["pairs[i + slip]", "pairs[i - slip]"]],
    },
    {
      id: "late-targets-only",
      says: "Only targets that come late are looked for. Either file may have lost lines.",
      edits: [["{ length: 11 }, (_, i) => i - 5", "{ length: 6 }, (_, i) => i"]],
    },
    {
      id: "five-not-tried",
      says: "A slip of 5 is never tried. Both ends of the range count.",
      edits: [["length: 11", "length: 10"]],
    },
    {
      id: "absolute-differences",
      says: "The lengths are compared by their plain distance. If the source is always the longer one, that adds up to the same however the lines are paired. Ask whether long goes with long.",
      edits: [
        ["(source.length - other.target.length) ** 2", "Math.abs(source.length - other.target.length)"],
      ],
    },
    {
      id: "the-cure-for-the-bias",
      says: "The sign is reversed. This is what would cancel the bias, and a search that favours EOS has a positive one.",
      edits: [[RESULT, "return -(low + high) / 2;"]],
    },
    ...[
      ["[-31, 31]", "[0, 31]"],
      ["id === EOS ? 0 : middle", "id === 4 ? middle : 0"],
    ].map(([from, to]) => ({
      id: "favour-only",
      says: "A bias against EOS is reported as 0. To measure one, EOS must start with a lead over every other token.",
      edits: [[from, to] as [string, string]],
    })),
  ],
  right: [
    {
      id: "covariance-and-a-moving-end",
      bodies: {
        targetSlip: `const mean = (list) => list.reduce((sum, it) => sum + it) / list.length;
          const [a, b] = ["source", "target"].map((side) => pairs.map((pair) => pair[side].length));
          const [meanA, meanB] = [mean(a), mean(b)];
          const scores = [-5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5].map((k) =>
            a.reduce((sum, length, i) => sum + (length - meanA) * ((b[i + k] ?? meanB) - meanB), 0));
          return scores.indexOf(Math.max(...scores)) - 5;`,
        endBias: `let guess = 0;
          for (let step = 16; step > 0.03; step /= 2)
            guess += choose(Array(vocabSize).fill(-50).with(EOS, -50 - guess)) === EOS ? step : -step;
          return guess;`,
      },
    },
  ],
};
