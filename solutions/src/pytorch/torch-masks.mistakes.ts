import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "true-hides",
      says: "The result is true where a key is hidden, as in PyTorch. In your masks, true means that a query may look.",
      edits: [["hidden.logicalNot()", "hidden"]],
    },
    {
      id: "attn-mask-allows",
      says: "`attnMask` is read as one of your own masks. In PyTorch's module a true hides, in both masks.",
      edits: [
        [
          "attnMask.rank === 3 ? attnMask.reshape(shape) : attnMask",
          "(attnMask.rank === 3 ? attnMask.reshape(shape) : attnMask).logicalNot()",
        ],
      ],
    },
    {
      id: "padding-allows",
      says: "`keyPaddingMask` is read as marking the real tokens. It marks the padding.",
      edits: [["keyPaddingMask.reshape", "keyPaddingMask.logicalNot().reshape"]],
    },
    {
      id: "hidden-by-both",
      says: "A key is hidden only where both masks hide it. One is enough.",
      edits: [
        [
          "hidden.logicalOr(keyPaddingMask.reshape([batch, 1, 1, keys]))",
          'hidden[attnMask ? "logicalAnd" : "logicalOr"](keyPaddingMask.reshape([batch, 1, 1, keys]))',
        ],
      ],
    },
    {
      id: "one-mask-only",
      says: "When both masks are given, the padding is ignored. Both apply.",
      edits: [["if (keyPaddingMask)", "else if (keyPaddingMask)"]],
    },
    {
      id: "padding-by-query",
      says: "The rows of `keyPaddingMask` land on the queries' axis, since shapes line up from the right. They belong to the sentences.",
      edits: [[".reshape([batch, 1, 1, keys])", ""]],
    },
    {
      id: "heads-not-split",
      says: "A mask of [B·H, T, S] is used as it is. Its first axis holds two of yours.",
      edits: [["attnMask.rank === 3 ? attnMask.reshape(shape) : attnMask", "attnMask"]],
    },
    {
      id: "heads-first",
      says: "The masks of [B·H, T, S] go to the wrong heads. All the heads of sentence 0 come first.",
      edits: [
        [
          "attnMask.reshape(shape)",
          "attnMask.reshape([shape[1], batch, shape[2], keys]).transpose([1, 0, 2, 3])",
        ],
      ],
    },
    {
      id: "not-full-shape",
      says: "The mask would broadcast, but this exercise asks for the full shape [B, H, T, S].",
      edits: [['tf.zeros(shape, "bool")', 'tf.zeros([1, 1, 1, 1], "bool")']],
    },
  ],
  right: [
    {
      id: "by-arithmetic",
      bodies: {
        maskFromTorch: `let allowed: Tensor = tf.ones(shape);
          if (keyPaddingMask) allowed = allowed.mul(tf.sub(1, keyPaddingMask.toFloat()).expandDims(1).expandDims(1));
          if (attnMask) allowed = allowed.reshape([-1, shape[2], shape[3]]).mul(tf.sub(1, attnMask.toFloat()));
          return allowed.reshape(shape).greater(0.5);`,
      },
    },
  ],
};
