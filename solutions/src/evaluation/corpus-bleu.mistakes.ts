import type { Variants } from "mtlab/authoring";

const result = "bleuFromCounts(addCounts(sentences))";

export const variants: Variants = {
  wrong: [
    {
      id: "sentence-scores-averaged",
      says: "This averages the sentences' own scores. BLEU adds up the counts of the whole test set, and is computed once.",
      edits: [[result, "sentences.reduce((sum, it) => sum + bleuFromCounts(it), 0) / sentences.length"]],
    },
    {
      id: "weighted-average",
      says: "This is a weighted average of the sentences' own scores. BLEU adds up their counts, and is computed once.",
      edits: [
        [
          result,
          "sentences.reduce((sum, it) => sum + bleuFromCounts(it) * it.hypothesisLength, 0) / addCounts(sentences).hypothesisLength",
        ],
      ],
    },
    {
      id: "one-long-sentence",
      says: "The test set is joined into one text, so words can match in another sentence's reference. Count each sentence against its own.",
      bodies: { bleu: 'return bleuFromCounts(sentenceCounts(hypotheses.join(" "), references.join(" ")));' },
    },
    {
      id: "roles-swapped",
      says: "The hypotheses and the references have changed places. BLEU is not symmetric.",
      edits: [["sentenceCounts(hypothesis, references[i])", "sentenceCounts(references[i], hypothesis)"]],
    },
    {
      id: "first-reference",
      says: "Every translation is compared with the first reference. Each has its own.",
      edits: [["sentenceCounts(hypothesis, references[i])", "sentenceCounts(hypothesis, references[0])"]],
    },
    {
      id: "empty-skipped",
      says: "Empty translations are skipped, so a system would gain by not answering. Their references still count toward the length.",
      edits: [["addCounts(sentences)", "addCounts(sentences.filter((it) => it.hypothesisLength > 0))"]],
    },
  ],
  right: [
    {
      id: "running-sum",
      bodies: {
        bleu: `let sum = sentenceCounts("", "");
      for (const [i, reference] of references.entries()) sum = addCounts([sum, sentenceCounts(hypotheses[i], reference)]);
      return bleuFromCounts(sum);`,
      },
    },
  ],
};
