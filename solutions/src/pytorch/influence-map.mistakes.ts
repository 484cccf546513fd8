import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "rows-are-changes",
      says: "The rows are the tokens that were changed. They should be the outputs, as queries are in a map of attention.",
      edits: [[".transpose()", ""]],
    },
    {
      id: "signed-change",
      says: "Only a move upwards is seen. A number that fell has moved too.",
      edits: [[".abs()", ""]],
    },
    {
      id: "size-of-the-maximum",
      says: "The largest change is picked before its sign is dropped, so a large fall loses to a small rise.",
      edits: [[".abs().max(-1)", ".max(-1).abs()"]],
    },
    {
      id: "mean-change",
      says: "An entry is the mean of the D distances. It should be the largest.",
      edits: [[".max(-1)", ".mean(-1)"]],
    },
    {
      id: "not-compared",
      says: "The outputs are never compared with `before`, so the map shows how large they are, and not how far they moved.",
      edits: [[".sub(before)", ""]],
    },
    {
      id: "itself-is-future",
      says: "A token's influence on itself is counted as a leak. Causal attention may look at the present.",
      edits: [["changed > output", "changed >= output"]],
    },
    {
      id: "itself-not-needed",
      says: "A token that doesn't influence itself isn't counted as blind. A right attention has that influence too.",
      edits: [["changed <= output", "changed < output"]],
    },
    {
      id: "past-and-future-swapped",
      says: "The past and the future have changed places. A row is an output, and its past is to the left.",
      edits: [
        ["changed > output", "changed < output"],
        ["changed <= output", "changed >= output"],
      ],
    },
    {
      id: "future-of-others",
      says: "Tokens of later sentences are counted as the future too. The future is that of the same sentence.",
      edits: [["isSameSentence && changed > output", "changed > output"]],
    },
    {
      id: "blind-to-others",
      says: "A token is counted as blind for not seeing earlier sentences, which it must not see.",
      edits: [["isSameSentence && changed <= output", "changed <= output"]],
    },
    {
      id: "any-change-counts",
      says: "The smallest difference counts as an influence. Rounding makes such differences, which is why there is a threshold.",
      edits: [["> 0.001", "> 0"]],
    },
    {
      id: "sentence-by-remainder",
      says: "Tokens at the same position are taken to be of one sentence. The numbers go through a whole sentence before the next begins.",
      edits: [
        [
          "Math.floor(output / length) === Math.floor(changed / length)",
          "output % length === changed % length",
        ],
      ],
    },
  ],
  right: [
    {
      id: "with-tensors",
      bodies: {
        influenceMap: `return tf.stack(tf.unstack(after).map((run) => tf.maximum(run.sub(before), before.sub(run)).max(2).flatten()), 1);`,
        countLeaks: `const tokens = tf.range(0, map.shape[0], 1, "int32");
          const sentences = tokens.floorDiv(tf.scalar(length, "int32"));
          const same = sentences.expandDims(1).equal(sentences);
          const later = tokens.expandDims(1).less(tokens);
          const seen = map.greater(0.001);
          const count = (...all: Tensor[]) => all.reduce((a, b) => a.logicalAnd(b)).sum().dataSync()[0];
          return { others: count(seen, same.logicalNot()), future: count(seen, same, later), blind: count(seen.logicalNot(), same, later.logicalNot()) };`,
      },
    },
  ],
};
