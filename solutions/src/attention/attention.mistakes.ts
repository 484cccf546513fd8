import type { Variants } from "mtlab/authoring";

const SCALE = ".div(Math.sqrt(headWidth))";
const SOFTMAX = "return maskedSoftmax(scores, mask);";
const MIX = "tf.matMul(attentionWeights(queries, keys, mask), values)";

const wrongWidth = {
  id: "scaled-by-another-axis",
  says: "The scores are divided by the root of the wrong size. What counts is how many products each score adds up: the width of one query.",
};
const maskAfter = {
  id: "mask-after-softmax",
  says: "The mask is applied after the softmax, so the hidden keys have already taken their share, and the rest no longer add up to 1.",
};
const wrongAxis = {
  id: "softmax-over-wrong-axis",
  says: "The softmax runs over the wrong axis. Each query shares its attention out among the keys.",
};

export const variants: Variants = {
  wrong: [
    {
      id: "scaled-by-model-width",
      says: "These scores are divided by √D, the whole model's width. Each head has its own, smaller width.",
      edits: [[SCALE, ".div(Math.sqrt(headWidth * queries.shape[1]))"]],
    },
    {
      id: "divided-by-heads-twice",
      says: "The width is divided by the number of heads once too often. The queries arrive already split, so their last axis is D/H.",
      edits: [[SCALE, ".div(Math.sqrt(headWidth / queries.shape[1]))"]],
    },
    {
      id: "not-scaled",
      says: "The scores aren't scaled. Dot products grow with the width, and the softmax then puts nearly everything on one key.",
      edits: [[SCALE, ""]],
    },
    {
      id: "no-square-root",
      says: "The scores are divided by the width itself, which flattens them too much. Their spread grows only as its square root.",
      edits: [[SCALE, ".div(headWidth)"]],
    },
    {
      id: "multiplied-by-scale",
      says: "The scores are multiplied by the scale. It is there to make them smaller.",
      edits: [[SCALE, ".mul(Math.sqrt(headWidth))"]],
    },
    { ...wrongWidth, edits: [["queries.rank - 1", "1"]] },
    { ...wrongWidth, edits: [["queries.rank - 1", "2"]] },
    { ...wrongWidth, edits: [["queries.shape[queries.rank - 1]", "keys.shape[2]"]] },
    {
      id: "scaled-after-softmax",
      says: "The scale is applied to the weights. It belongs on the scores, before the softmax.",
      edits: [
        [SCALE, ""],
        [SOFTMAX, "return maskedSoftmax(scores, mask).div(Math.sqrt(headWidth));"],
      ],
    },
    ...[2, 1].map((axis) => ({
      ...wrongAxis,
      edits: [
        [
          SOFTMAX,
          `const kept = (mask ? tf.where(mask, scores, tf.scalar(-1e9)) : scores);
          const powers = kept.sub(kept.max(${axis}, true)).exp();
          return powers.div(powers.sum(${axis}, true));`,
        ],
      ] as [string, string][],
    })),
    {
      id: "no-softmax",
      says: "These are the scores. A softmax must still turn them into weights that are positive and add up to 1.",
      edits: [[SOFTMAX, "return scores;"]],
    },
    {
      id: "no-softmax",
      says: "These are the scores. A softmax must still turn them into weights that are positive and add up to 1.",
      edits: [[SOFTMAX, "return mask ? tf.where(mask, scores, tf.scalar(-1e9)) : scores;"]],
    },
    {
      id: "mask-inverted",
      says: 'The mask is read the wrong way round: the queries look only where they may not. True means "may look here".',
      edits: [[SOFTMAX, "return maskedSoftmax(scores, mask?.logicalNot());"]],
    },
    {
      ...maskAfter,
      edits: [[SOFTMAX, "return mask ? tf.softmax(scores).mul(mask.cast('float32')) : tf.softmax(scores);"]],
    },
    {
      ...maskAfter,
      edits: [
        [SOFTMAX, "return mask ? tf.where(mask, tf.softmax(scores), tf.scalar(-1e9)) : tf.softmax(scores);"],
      ],
    },
    {
      id: "hidden-scores-zero",
      says: "Hidden scores are set to 0. But e⁰ is 1, so those keys still get weight. They need a score far below all others.",
      edits: [[SOFTMAX, "return tf.softmax(mask ? scores.mul(mask.cast('float32')) : scores);"]],
    },
    {
      id: "mask-added-as-is",
      says: "The mask is added to the scores as ones and zeros, which only nudges them. Hidden keys need a score far below all others.",
      edits: [[SOFTMAX, "return tf.softmax(mask ? scores.add(mask.cast('float32')) : scores);"]],
    },
    {
      id: "mask-ignored",
      says: "The mask has no effect: the queries look at keys that are hidden from them.",
      edits: [[SOFTMAX, "return maskedSoftmax(scores);"]],
    },
    {
      id: "mask-ignored",
      says: "The mask has no effect: the queries look at keys that are hidden from them.",
      edits: [[MIX, "tf.matMul(attentionWeights(queries, keys), values)"]],
    },
    {
      id: "queries-and-keys-swapped",
      says: "Queries and keys have changed places in the product. The result needs a row for each query and a column for each key.",
      edits: [["tf.matMul(queries, keys,", "tf.matMul(keys, queries,"]],
    },
    {
      id: "keys-reshaped",
      says: "The keys are reshaped where they should be transposed. A reshape keeps the numbers in their order, so each key is cut apart.",
      edits: [
        [
          "tf.matMul(queries, keys, false, true)",
          "tf.matMul(queries, keys.reshape([keys.shape[0], keys.shape[1], headWidth, -1]))",
        ],
      ],
    },
    {
      id: "keys-as-values",
      says: "The weights are used to average the keys. Keys only decide where to look; the values are what is fetched.",
      edits: [[MIX, "tf.matMul(attentionWeights(queries, keys, mask), keys)"]],
    },
    {
      id: "values-as-keys",
      says: "The queries are compared with the values. They should be compared with the keys.",
      edits: [[MIX, "tf.matMul(attentionWeights(queries, values, mask), values)"]],
    },
    {
      id: "weights-returned",
      says: "These are the attention weights. They have yet to be used to average the values.",
      edits: [[MIX, "attentionWeights(queries, keys, mask)"]],
    },
    {
      id: "softmax-twice",
      says: "The softmax is taken twice. What `attentionWeights` gives already adds up to 1.",
      edits: [[MIX, "tf.matMul(tf.softmax(attentionWeights(queries, keys, mask)), values)"]],
    },
    {
      id: "input-disposed",
      says: "An input is disposed. It belongs to the caller, who may need it again: a decoder uses the same keys at every step.",
      edits: [[SOFTMAX, `keys.dispose(); ${SOFTMAX}`]],
    },
    ...[
      "scores.add(mask.logicalNot().cast('float32').mul(-30))",
      "tf.where(mask, scores, tf.scalar(-100))",
    ].map((masked) => ({
      id: "mask-too-weak",
      says: "The number that hides a key is too small. Scores grow in training, and a large one gets past it. Go far lower.",
      edits: [[SOFTMAX, `return tf.softmax(mask ? ${masked} : scores);`] as [string, string]],
    })),
  ],
  right: [
    {
      id: "ten-thousand-subtracted",
      edits: [
        [
          SOFTMAX,
          "return tf.softmax(mask ? scores.sub(mask.logicalNot().cast('float32').mul(1e4)) : scores);",
        ],
      ],
    },
    {
      id: "queries-scaled-first",
      edits: [
        [SCALE, ""],
        ["tf.matMul(queries, keys,", "tf.matMul(queries.mul(headWidth ** -0.5), keys,"],
      ],
    },
    {
      id: "where",
      edits: [[SOFTMAX, "return tf.softmax(mask ? tf.where(mask, scores, tf.scalar(-Infinity)) : scores);"]],
    },
    {
      id: "large-negative-added",
      edits: [
        [
          SOFTMAX,
          "return tf.softmax(mask ? scores.add(mask.logicalNot().cast('float32').mul(-1e9)) : scores);",
        ],
      ],
    },
    {
      id: "functional-with-helper",
      add: "const swapLastAxes = (x: Tensor) => tf.transpose(x, [0, 1, 3, 2]);",
      bodies: {
        attentionWeights:
          "return tf.tidy(() => maskedSoftmax(tf.div(tf.matMul(queries, swapLastAxes(keys)), Math.sqrt(keys.shape[3])), mask));",
        attention: "return attentionWeights(queries, keys, mask).matMul(values);",
      },
    },
    {
      id: "masked-then-normalized",
      edits: [
        [
          SOFTMAX,
          "const kept = scores.exp().mul(mask?.cast('float32') ?? 1); return kept.div(kept.sum(-1, true));",
        ],
      ],
    },
    {
      id: "einsum",
      edits: [["tf.matMul(queries, keys, false, true)", "tf.einsum('bhtd,bhsd->bhts', queries, keys)"]],
    },
  ],
};
