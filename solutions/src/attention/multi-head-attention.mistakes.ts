import type { Variants } from "mtlab/authoring";

const OUTPUT = "dense(mergeHeads(mixed), weights.output)";

const wrongProjection = {
  id: "wrong-projection",
  says: "A projection is used for a job that isn't its own. Queries, keys, values and the output each have their own weights.",
};
const noBias = {
  id: "bias-forgotten",
  says: "A projection's bias is missing. Each is a matrix product plus a bias, and `dense` does both.",
};
const withoutBias = `import type { Dense } from "mtlab";
  const product = (x: Tensor, layer: Dense) => dense(x, { ...layer, bias: tf.zerosLike(layer.bias) });`;

export const variants: Variants = {
  wrong: [
    {
      id: "keys-not-projected",
      says: "The keys and values are slices of the input itself. Each must first pass through its own projection.",
      edits: [
        ["dense(x, weights.key)", "x"],
        ["dense(x, weights.value)", "x"],
      ],
    },
    { ...wrongProjection, edits: [["weights.value", "weights.key"]] },
    { ...wrongProjection, edits: [["weights.key", "weights.query"]] },
    { ...wrongProjection, edits: [["dense(x, weights.query)", "dense(x, weights.key)"]] },
    { ...wrongProjection, edits: [["weights.output", "weights.value"]] },
    {
      id: "not-split",
      says: "The keys and values are projected, but not yet split into heads.",
      bodies: { keysAndValues: "return { keys: dense(x, weights.key), values: dense(x, weights.value) };" },
    },
    {
      ...noBias,
      add: withoutBias,
      edits: [
        ["dense(x, weights.key)", "product(x, weights.key)"],
        ["dense(x, weights.value)", "product(x, weights.value)"],
      ],
    },
    {
      ...noBias,
      add: withoutBias,
      edits: [
        ["dense(x, weights.query)", "product(x, weights.query)"],
        [OUTPUT, "product(mergeHeads(mixed), weights.output)"],
      ],
    },
    {
      id: "queries-not-projected",
      says: "The queries are slices of the input itself. They need their projection, as the keys and values had theirs.",
      edits: [["dense(x, weights.query)", "x"]],
    },
    {
      id: "output-projection-forgotten",
      says: "The output projection is missing. Merging only lays the heads side by side; the last projection is what mixes them.",
      edits: [[OUTPUT, "mergeHeads(mixed)"]],
    },
    {
      id: "heads-not-merged",
      says: "The heads' results are returned as they are. They must be merged and then projected.",
      edits: [[OUTPUT, "mixed"]],
    },
    {
      id: "mask-not-passed",
      says: "The mask never reaches the attention, so every head looks at hidden positions.",
      edits: [["attention(queries, keys, values, mask)", "attention(queries, keys, values)"]],
    },
    {
      id: "keys-and-values-swapped",
      says: "Keys and values have changed places. The order is queries, keys, values.",
      edits: [["attention(queries, keys, values, mask)", "attention(queries, values, keys, mask)"]],
    },
    {
      id: "projected-twice",
      says: "The keys and values are projected a second time. They arrive ready to use.",
      edits: [
        [
          "attention(queries, keys, values, mask)",
          "attention(queries, splitHeads(dense(mergeHeads(keys), weights.key), heads), splitHeads(dense(mergeHeads(values), weights.value), heads), mask)",
        ],
      ],
    },
    {
      id: "split-without-transpose",
      says: "The queries are split by a reshape alone, so a head gets pieces of the wrong tokens. You wrote a function that splits them properly.",
      edits: [
        [
          "splitHeads(dense(x, weights.query), heads)",
          "dense(x, weights.query).reshape([x.shape[0], heads, x.shape[1], -1])",
        ],
      ],
    },
    {
      id: "merge-without-transpose",
      says: "The heads are merged by a reshape alone, so each row joins pieces of different tokens. You wrote a function that merges them properly.",
      edits: [["mergeHeads(mixed)", "mixed.reshape(x.shape)"]],
    },
    {
      id: "residual-added",
      says: "The input is added to the result. That residual connection belongs to the layer around the attention, in the next lesson.",
      edits: [[OUTPUT, `x.add(${OUTPUT})`]],
    },
  ],
  right: [
    {
      id: "plain-products",
      add: `const project = (x: Tensor, { weight, bias }) =>
        tf.matMul(x.reshape([-1, x.shape[2]]), weight).add(bias).reshape(x.shape);`,
      bodies: {
        keysAndValues: `const [keys, values] = [weights.key, weights.value].map((layer) => splitHeads(project(x, layer), heads));
          return { keys, values };`,
        multiHeadAttention: `const queries = splitHeads(project(x, weights.query), heads);
          return project(mergeHeads(attention(queries, keys, values, mask)), weights.output);`,
      },
    },
    {
      id: "one-head-at-a-time",
      bodies: {
        multiHeadAttention: `const parts = [splitHeads(dense(x, weights.query), heads), keys, values].map((it) => tf.split(it, heads, 1));
          const mixed = parts[0].map((queries, head) => attention(queries, parts[1][head], parts[2][head], mask));
          return dense(mergeHeads(tf.concat(mixed, 1)), weights.output);`,
      },
    },
  ],
};
