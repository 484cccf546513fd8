import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "decoder-norms-swapped",
      says: "In a decoder layer, the norms of cross-attention and of the feed-forward block have changed places. They are numbered in the order of use.",
      edits: [
        ['layer(name, "norm3")', 'layer(name, "norm2")'],
        ["crossNorm: norm(`${name}.norm2`)", "crossNorm: norm(`${name}.norm3`)"],
      ],
    },
    {
      id: "norm2-twice",
      says: "A decoder layer's feed-forward block gets `norm2`, as in the encoder. The decoder has one more block before it.",
      edits: [['layer(name, "norm3")', 'layer(name, "norm2")']],
    },
    {
      id: "self-attention-twice",
      says: "Cross-attention gets the weights of self-attention. A decoder layer has two attention modules.",
      edits: [["multihead_attn", "self_attn"]],
    },
    {
      id: "output-transposed",
      says: "The output table is transposed. It is stored with a row for each token, which is how `outputLogits` wants it.",
      edits: [['state["output.weight"]', 'state["output.weight"].transpose()']],
    },
    {
      id: "output-tied",
      says: "The target's table is used for the output too. This model has a separate one.",
      edits: [['state["output.weight"]', 'state["target.weight"]']],
    },
    {
      id: "norm-first-is-post",
      says: "`normFirst` is taken for `postNorm`. A norm that comes first is pre-norm.",
      edits: [["!normFirst", "normFirst"]],
    },
    {
      id: "always-pre-norm",
      says: "The model is pre-norm whatever `normFirst` says.",
      edits: [["!normFirst", "false"]],
    },
    {
      id: "same-depth",
      says: "The decoder gets as many layers as the encoder. Count each side by itself.",
      edits: [['layerNames("decoder")', 'layerNames("decoder").slice(0, layerNames("encoder").length)']],
    },
    {
      id: "linears-swapped",
      says: "The feed-forward block's layers are in the wrong order. The first to be used is the one that widens.",
      edits: [
        [
          "expand: linearFromTorch(state, `${name}.linear1`)",
          "expand: linearFromTorch(state, `${name}.linear2`)",
        ],
        [
          "contract: linearFromTorch(state, `${name}.linear2`)",
          "contract: linearFromTorch(state, `${name}.linear1`)",
        ],
      ],
    },
    {
      id: "norm-keeps-its-name",
      says: "A norm has a `weight`, as in PyTorch. Your `layerNorm` calls that its `gain`.",
      edits: [
        [
          "({ gain: state[`${name}.weight`], bias: state[`${name}.bias`] })",
          "({ weight: state[`${name}.weight`], bias: state[`${name}.bias`] }) as any",
        ],
      ],
    },
  ],
  right: [
    {
      id: "count-by-names",
      edits: [
        [
          "while (`${next()}.norm1.weight` in state) names.push(next());",
          'for (const key of Object.keys(state)) if (key.includes(side) && key.endsWith("linear1.bias")) names.push(next());',
        ],
        ["(x) => x", "(x) => x.clone()"],
      ],
    },
  ],
};
