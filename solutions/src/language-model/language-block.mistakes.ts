import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "keys-not-rotated",
      says: "The keys aren't turned. A score depends on the distance only if both queries and keys are.",
      edits: [["rotate(splitHeads(dense(h, key), keyHeads), angles)", "splitHeads(dense(h, key), keyHeads)"]],
    },
    {
      id: "queries-not-rotated",
      says: "The queries aren't turned. A score depends on the distance only if both queries and keys are.",
      edits: [["rotate(splitHeads(dense(h, query), heads), angles)", "splitHeads(dense(h, query), heads)"]],
    },
    {
      id: "values-rotated",
      says: "The values are turned too. Positions decide where a token looks, and not what it finds there.",
      edits: [
        ["splitHeads(dense(h, value), keyHeads)", "rotate(splitHeads(dense(h, value), keyHeads), angles)"],
      ],
    },
    {
      id: "past-ignored",
      says: "The earlier tokens' keys and values are left out.",
      edits: [["remember(past,", "remember(undefined,"]],
    },
    {
      id: "mask-dropped",
      says: "The mask is never passed on, so tokens see their future.",
      edits: [["seen, mask))", "seen))"]],
    },
    {
      id: "attention-not-normalized",
      says: "Attention reads `x` as it is. It needs the normalized copy.",
      edits: [["rmsNorm(x, block.attentionGain, epsilon)", "x"]],
    },
    {
      id: "adds-to-the-normalized",
      says: "Attention's result is added to the normalized copy. The residual stream is `x` itself.",
      edits: [["x = x.add(dense(", "x = h.add(dense("]],
    },
    {
      id: "no-first-residual",
      says: "Attention's result replaces `x`. It must be added to it.",
      edits: [["x = x.add(dense(", "x = (dense("]],
    },
    {
      id: "no-second-residual",
      says: "SwiGLU's result replaces `x`. It must be added to it.",
      edits: [["x = x.add(swiGlu(", "x = (swiGlu("]],
    },
    {
      id: "one-gain-twice",
      says: "Both norms use attention's gain. Each has its own.",
      edits: [["block.feedForwardGain", "block.attentionGain"]],
    },
    {
      id: "stale-input",
      says: "SwiGLU reads what attention read. It must read the stream after attention has added to it, through its own norm.",
      edits: [["rmsNorm(x, block.feedForwardGain, epsilon)", "h"]],
    },
    {
      id: "fixed-epsilon",
      says: "ε is a number written into the code. Take it from the settings.",
      edits: [
        [
          "const { heads, keyHeads, epsilon } = settings;",
          "const { heads, keyHeads } = settings, epsilon = 1e-5;",
        ],
      ],
    },
  ],
  right: [
    {
      id: "tidied",
      edits: [
        [
          "x = x.add(swiGlu(rmsNorm(x, block.feedForwardGain, epsilon), block.feedForward));",
          "x = tf.tidy(() => tf.add(swiGlu(rmsNorm(x, block.feedForwardGain, settings.epsilon), block.feedForward), x));",
        ],
      ],
    },
  ],
};
