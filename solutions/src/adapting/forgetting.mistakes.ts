import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "upside-down",
      says: "The ratio is upside down. A model that has forgotten has a higher perplexity afterwards, so the ratio is above 1.",
      edits: [["Math.exp(sum(lost)", "Math.exp(-sum(lost)"]],
    },
    {
      id: "no-exponential",
      says: "This is the logarithm of the ratio. A perplexity is the exponential of the mean surprise.",
      edits: [["Math.exp(sum(lost)", "(sum(lost)"]],
    },
    {
      id: "mean-of-sentences",
      says: "Every sentence counts the same, however long it is. Perplexity pools the tokens of all the sentences first.",
      edits: [
        [
          "Math.exp(sum(lost) / sum(before.map((score) => score.tokens)))",
          "Math.exp(sum(lost.map((loss, i) => loss / before[i].tokens)) / lost.length)",
        ],
      ],
    },
    {
      id: "per-sentence",
      says: "The total is divided by the number of sentences. Perplexity is per token.",
      edits: [
        [
          "Math.exp(sum(lost) / sum(before.map((score) => score.tokens)))",
          "Math.exp(sum(lost) / lost.length)",
        ],
      ],
    },
    {
      id: "long-sentences-first",
      says: "The sentences are ranked by their whole loss, which favours long ones. Rank them by the loss for each token.",
      edits: [["loss / before[i].tokens", "loss"]],
    },
    {
      id: "mildest-first",
      says: "The list runs from the smallest loss to the greatest. The worst comes first.",
      edits: [["perToken[b] - perToken[a]", "perToken[a] - perToken[b]"]],
    },
    {
      id: "keeps-the-gains",
      says: "Sentences that became likelier are in the list. It holds only those that lost.",
      edits: [[".filter((i) => lost[i] > 0)", ""]],
    },
    {
      id: "keeps-the-unchanged",
      says: "A sentence whose score didn't change is in the list. It has lost nothing.",
      edits: [["lost[i] > 0", "lost[i] >= 0"]],
    },
  ],
  right: [
    {
      id: "two-perplexities",
      edits: [
        [
          "Math.exp(sum(lost) / sum(before.map((score) => score.tokens)))",
          "[after, before].map((all) => Math.exp(-sum(all.map((it) => it.logProb)) / sum(all.map((it) => it.tokens)))).reduce((a, b) => a / b)",
        ],
      ],
    },
  ],
};
