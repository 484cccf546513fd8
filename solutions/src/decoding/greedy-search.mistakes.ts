import type { Variants } from "mtlab/authoring";

const choosing = (token: string): [string, string][] => [["largest(logProbs, 1)[0]", token]];

export const variants: Variants = {
  wrong: [
    {
      id: "least-likely",
      says: "This takes the least likely token. Log-probabilities are negative, and the best is the one nearest to 0.",
      edits: choosing("logProbs.indexOf(Math.min(...logProbs))"),
    },
    {
      id: "value-for-id",
      says: "This chooses the best log-probability itself. The token is that number's index.",
      edits: choosing("Math.max(...logProbs)"),
    },
    {
      id: "best-starts-at-zero",
      says: "Token 0 is always chosen. If you keep the best value so far, don't start it at 0: no log-probability is above that.",
      edits: choosing("Math.max(0, logProbs.findIndex((value) => value > 0))"),
    },
    {
      id: "tie-to-highest",
      says: "On a tie this takes the highest id. The lowest should win.",
      edits: choosing("logProbs.lastIndexOf(Math.max(...logProbs))"),
    },
    {
      id: "leaks",
      says: "Tensors are left behind at every step, and nobody tidies up after a search. Use `tf.tidy`, or plain numbers.",
      edits: choosing("tf.argMax(tf.tensor(logProbs)).dataSync()[0]"),
    },
  ],
  right: [
    { id: "index-of", edits: choosing("logProbs.indexOf(Math.max(...logProbs))") },
    { id: "tensors", edits: choosing("tf.tidy(() => tf.tensor(logProbs).argMax().dataSync()[0])") },
  ],
};
