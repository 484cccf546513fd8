import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "not-shared-out",
      says: "Each cut counts with its bare probability. The word did occur, so its cuts' shares must add up to 1.",
      edits: [["probabilities[i] / wordProbability", "probabilities[i]"]],
    },
    {
      id: "word-counts-ignored",
      says: "Each word is counted once, however frequent it is.",
      edits: [["frequency * share", "share"]],
    },
    {
      id: "equal-shares",
      says: "All cuts of a word get the same share. A more probable cut should get more.",
      edits: [["probabilities[i] / wordProbability", "1 / cuts.length"]],
    },
    {
      id: "shares-of-logarithms",
      says: "The shares are in proportion to the scores, so the worst cut gets the most. Turn the scores into probabilities first.",
      edits: [["Math.exp(cutScore(cut, logProbs))", "cutScore(cut, logProbs)"]],
    },
    {
      id: "best-cut-only",
      says: "The best cut gets the whole word. Here every cut gets its share.",
      edits: [
        [
          "probabilities[i] / wordProbability",
          "Number(i === probabilities.indexOf(Math.max(...probabilities)))",
        ],
      ],
    },
    {
      id: "once-a-cut",
      says: "A piece that a cut uses twice is counted once. Every use counts.",
      edits: [["const piece of cut)", "const piece of new Set(cut))"]],
    },
    {
      id: "unused-pieces-missing",
      says: "A piece that no cut uses has no entry. It should have the count 0.",
      edits: [["for (const piece of logProbs.keys()) counts.set(piece, 0);", ""]],
    },
    {
      id: "no-logarithm",
      says: "These are probabilities. The vocabulary holds their logarithms.",
      edits: [["Math.log(count / total)", "count / total"]],
    },
    {
      id: "not-divided",
      says: "These are the logarithms of the counts. A probability is a count's part of the total.",
      edits: [["count / total", "count"]],
    },
    {
      id: "divided-by-size",
      says: "The counts are divided by the number of pieces. Probabilities add up to 1 only if you divide by the sum of the counts.",
      edits: [["count / total", "count / counts.size"]],
    },
    {
      id: "base-two",
      says: "These logarithms have base 2. `Math.exp` undoes only the natural one.",
      edits: [["Math.log(", "Math.log2("]],
    },
  ],
  right: [
    {
      id: "piece-by-piece",
      bodies: {
        expectedCounts:
          "const weight = (cut) => Math.exp(cutScore(cut, logProbs)); const sum = (items, of) => items.reduce((all, item) => all + of(item), 0); return new Map([...logProbs.keys()].map((piece) => [piece, sum([...frequencies], ([word, frequency]) => { const cuts = allCuts(word, logProbs); return (frequency * sum(cuts, (cut) => weight(cut) * cut.filter((it) => it === piece).length)) / sum(cuts, weight); })]));",
      },
    },
    {
      id: "difference-of-logarithms",
      edits: [["Math.log(count / total)", "Math.log(count) - Math.log(total)"]],
    },
  ],
};
