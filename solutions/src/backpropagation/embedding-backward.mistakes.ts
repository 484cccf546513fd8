import type { Variants } from "mtlab/authoring";

/** A plain loop, which does `step` for each number of dy. */
const looped = (step: string, start = "0") => ({
  embeddingBackward: `const sums = table.arraySync().map((row) => row.map((value) => ${start}));
    const [tokens, rows] = [ids.arraySync(), dy.arraySync()];
    tokens.forEach((sentence, b) => sentence.forEach((id, t) => rows[b][t].forEach((value, d) => { ${step} })));
    return tf.tensor(sums);`,
});

export const variants: Variants = {
  wrong: [
    {
      id: "row-overwritten",
      says: "A token that comes twice keeps only the gradient of its last place. Its row was used in each.",
      bodies: looped("sums[id][d] = value;"),
    },
    {
      id: "repeats-averaged",
      says: "A token that comes twice gets the mean of its places' gradients. Each use moves the loss in full.",
      bodies: looped("sums[id][d] += value / tokens.flat().filter((it) => it === id).length;"),
    },
    {
      id: "starts-from-the-table",
      says: "The result holds the table's own values. Only its shape matters: a row that is never looked up has no effect on the loss.",
      bodies: looped("sums[id][d] += value;", "value"),
    },
    {
      id: "first-sentence-only",
      says: "Only the first sentence of the batch reaches the table.",
      bodies: looped("if (b === 0) sums[id][d] += value;"),
    },
    {
      id: "row-of-the-position",
      says: "Each gradient goes to the row of its position in the sentence. It belongs to the row that was looked up there.",
      bodies: looped("sums[t][d] += value;"),
    },
    {
      id: "padding-skipped",
      says: "The id 0 is skipped. To a lookup it is a row like any other, and it is the loss that leaves padding out.",
      bodies: looped("if (id) sums[id][d] += value;"),
    },
    {
      id: "as-many-rows-as-are-used",
      says: "The result ends at the highest id that was used. It needs all the table's rows.",
      edits: [["ids.flatten(), vocabSize", "ids.flatten(), ids.max().arraySync() + 1"]],
    },
  ],
  right: [
    { id: "plain-loop", bodies: looped("sums[id][d] += value;") },
    {
      id: "segment-sum",
      bodies: {
        embeddingBackward:
          "return tf.unsortedSegmentSum(dy.reshape([ids.size, -1]), ids.flatten(), table.shape[0]);",
      },
    },
    {
      id: "as-a-matrix-product",
      add: 'import { matMulBackward } from "./matmul-backward";',
      bodies: {
        embeddingBackward: "return matMulBackward(tf.oneHot(ids, table.shape[0]).toFloat(), table, dy)[1];",
      },
    },
  ],
};
