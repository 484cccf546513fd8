import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "padding-inverted",
      says: 'The padding mask is inside out. True means "may look here", so it belongs on the real tokens.',
      edits: [["ids.notEqual(PAD)", "ids.equal(PAD)"]],
    },
    {
      id: "padding-not-broadcastable",
      says: "The padding mask still has the shape of the ids. It needs an axis of length 1 for the heads and another for the queries.",
      edits: [[".reshape([batch, 1, 1, length])", ""]],
    },
    {
      id: "padding-one-axis-short",
      says: "The padding mask has only one axis of length 1. Lined up from the right, its sentences would meet the heads.",
      edits: [["[batch, 1, 1, length]", "[batch, 1, length]"]],
    },
    {
      id: "padding-hides-queries",
      says: "The positions lie along the axis of the queries. Padding must be hidden from view, and what is looked at runs along the last axis.",
      edits: [["[batch, 1, 1, length]", "[batch, 1, length, 1]"]],
    },
    {
      id: "special-tokens-hidden",
      says: "The start, end and unknown tokens are hidden too. They carry meaning; only padding does not.",
      edits: [["ids.notEqual(PAD)", "ids.greater(3)"]],
    },
    {
      id: "padding-as-numbers",
      says: "The padding mask has the right pattern, but as numbers. A mask is a bool tensor.",
      edits: [["ids.notEqual(PAD)", "ids.notEqual(PAD).cast('float32')"]],
    },
    {
      id: "wrong-triangle",
      says: "This is the wrong triangle: each position sees its future instead of its past. Rows are queries, and columns are keys.",
      edits: [["lessEqual", "greaterEqual"]],
    },
    {
      id: "diagonal-hidden",
      says: "The diagonal is hidden, so no position sees itself, and the first sees nothing at all.",
      edits: [["lessEqual", "less"]],
    },
    {
      id: "causal-inverted",
      says: 'The causal mask is inside out: it marks what must be hidden. True means "may look here".',
      edits: [["lessEqual", "greater"]],
    },
    {
      id: "diagonal-only",
      says: "Each position sees only itself. It should see everything before it as well.",
      edits: [["key.lessEqual", "key.equal"]],
    },
    {
      id: "one-step-ahead",
      says: "Each position sees one step into the future, which is the very token that it must predict.",
      edits: [["lessEqual(query)", "lessEqual(query.add(1))"]],
    },
    {
      id: "causal-as-numbers",
      says: "The causal mask has the right pattern, but as numbers. A mask is a bool tensor.",
      bodies: { causalMask: "return tf.linalg.bandPart(tf.ones([length, length]), -1, 0);" },
    },
  ],
  right: [
    {
      id: "band-part",
      bodies: { causalMask: "return tf.linalg.bandPart(tf.ones([length, length]), -1, 0).cast('bool');" },
    },
    {
      id: "plain-arrays",
      bodies: {
        causalMask: `const rows = Array.from({ length }, (_, t) => Array.from({ length }, (_, s) => s <= t));
          return tf.tensor2d(rows, [length, length], "bool");`,
      },
    },
    {
      id: "functional",
      bodies: {
        paddingMask: "return tf.expandDims(tf.expandDims(tf.logicalNot(tf.equal(ids, PAD)), 1), 1);",
      },
    },
  ],
};
