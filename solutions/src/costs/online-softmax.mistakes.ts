import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "highest-not-subtracted",
      says: "The exponentials are of the scores as they are, and a large score overflows. They should be measured from the highest.",
      edits: [["scores.sub(highest).exp()", "scores.exp()"]],
    },
    {
      id: "divides-early",
      says: "`mixed` is already divided by the total. That has to wait until every block has been seen.",
      edits: [["tf.matMul(exponentials, values)", "tf.matMul(tf.softmax(scores), values)"]],
    },
    {
      id: "plain-sums",
      says: "The sums are added as they are, but each was measured from its own highest score. Bring them to the same one first.",
      edits: [
        ["first.highest.sub(highest).exp()", "1"],
        ["second.highest.sub(highest).exp()", "1"],
      ],
    },
    {
      id: "only-first-rescaled",
      says: "Only the first summary is brought to the new highest score. Either of the two may be the lower one.",
      edits: [["second.highest.sub(highest).exp()", "1"]],
    },
    {
      id: "factor-upside-down",
      says: "The summary with the lower scores is made larger. Seen from a higher score, its exponentials should shrink.",
      edits: [
        ["first.highest.sub(highest)", "highest.sub(first.highest)"],
        ["second.highest.sub(highest)", "highest.sub(second.highest)"],
      ],
    },
    {
      id: "mixed-not-rescaled",
      says: "The totals are brought to the new highest score, and `mixed` is not. It is made of the same exponentials.",
      edits: [
        ["first.mixed.mul(firstFactor).add(second.mixed.mul(secondFactor))", "first.mixed.add(second.mixed)"],
      ],
    },
  ],
  right: [
    {
      id: "summary-of-summaries",
      bodies: {
        mergeSummaries: `
        const stacked = (name) => tf.stack([first[name], second[name]]);
        const highest = stacked("highest").max(0);
        const factors = stacked("highest").sub(highest).exp();
        return { highest, total: stacked("total").mul(factors).sum(0), mixed: stacked("mixed").mul(factors).sum(0) };`,
      },
    },
    {
      id: "softmax-times-total",
      edits: [
        [
          "tf.matMul(exponentials, values)",
          "tf.softmax(scores).matMul(values).mul(exponentials.sum(-1, true))",
        ],
      ],
    },
  ],
};
