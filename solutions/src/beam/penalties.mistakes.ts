import type { Variants } from "mtlab/authoring";

const RANK = "score / tokens.length ** lengthPenalty";

export const variants: Variants = {
  wrong: [
    {
      id: "no-length-penalty",
      says: "The hypotheses are ranked by their scores alone, so short ones win. The length penalty has no effect.",
      edits: [[RANK, "score"]],
    },
    {
      id: "multiplies-by-length",
      says: "The score is multiplied by the length's power. Scores are negative, so that punishes long hypotheses twice.",
      edits: [[RANK, "score * tokens.length ** lengthPenalty"]],
    },
    {
      id: "exponent-ignored",
      says: "The score is always divided by the plain length. `lengthPenalty` is the power to which the length is raised.",
      edits: [[RANK, "score / tokens.length"]],
    },
    {
      id: "factor-for-exponent",
      says: "The length is multiplied by `lengthPenalty`, which scales all hypotheses alike. It is an exponent.",
      edits: [[RANK, "score / (tokens.length * lengthPenalty)"]],
    },
    {
      id: "end-not-counted",
      says: "`EOS` is left out of the length. Its log-probability is in the score, so it counts.",
      edits: [[RANK, "score / tokens.filter((token) => token !== EOS).length ** lengthPenalty"]],
    },
    {
      id: "start-counted",
      says: "The length is one too large. It is the number of tokens that were produced: `EOS` counts, and `BOS` doesn't.",
      edits: [[RANK, "score / (tokens.length + 1) ** lengthPenalty"]],
    },
    {
      id: "worst-wins",
      says: "The worst hypothesis wins. Scores are negative, and the best is the highest.",
      edits: [["rank(other) > rank(leader)", "rank(other) < rank(leader)"]],
    },
    {
      id: "tie-to-later",
      says: "On a tie the later hypothesis wins. The earlier one should.",
      edits: [["rank(other) > rank(leader)", "rank(other) >= rank(leader)"]],
    },
    {
      id: "end-token-kept",
      says: "`EOS` is left in the result. It counts toward the length, but is no part of the translation.",
      edits: [["best.tokens.filter((token) => token !== EOS)", "best.tokens"]],
    },
    {
      id: "last-token-cut",
      says: "The last token is dropped even when it isn't `EOS`. A hypothesis that reached the maximum length ends in a word.",
      edits: [["best.tokens.filter((token) => token !== EOS)", "best.tokens.slice(0, -1)"]],
    },
    {
      id: "sorts-in-place",
      says: "This reorders the array that it was given, as `sort` does. Sort a copy, or just look for the best.",
      edits: [
        [
          "finished.reduce((leader, other) => (rank(other) > rank(leader) ? other : leader))",
          "finished.sort((a, b) => rank(b) - rank(a))[0]",
        ],
      ],
    },
    {
      id: "rewards-unknown",
      says: "The penalty is added, which makes `UNK` likelier. It is to be taken off.",
      edits: [["-= penalty", "+= penalty"]],
    },
    {
      id: "replaces-unknown",
      says: "The penalty replaces the log-probability of `UNK`. It is to be taken off what was there.",
      edits: [["-= penalty", "= -penalty"]],
    },
    {
      id: "penalizes-all",
      says: "Every token is penalized, so `UNK` is as attractive as before. Only that one should lose.",
      edits: [["penalized[UNK] -= penalty;", "penalized.forEach((_, id) => (penalized[id] -= penalty));"]],
    },
    {
      id: "changes-the-row",
      says: "This changes the array that it was given. Work on a copy: `subarray` is only a view, but `slice` copies.",
      edits: [["logProbs.slice()", "logProbs"]],
    },
  ],
  right: [
    {
      id: "map-and-sort",
      bodies: {
        penalizeUnknown: "return logProbs.map((logProb, id) => (id === UNK ? logProb - penalty : logProb));",
        bestTranslation: `
        const rank = (it) => it.score / Math.pow(it.tokens.length, lengthPenalty);
        const { tokens } = [...finished].sort((a, b) => rank(b) - rank(a))[0];
        return tokens.at(-1) === EOS ? tokens.slice(0, -1) : tokens;`,
      },
    },
  ],
};
