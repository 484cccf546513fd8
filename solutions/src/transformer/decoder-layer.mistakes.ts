import type { Variants } from "mtlab/authoring";

const NORM = `import { layerNorm } from "./layer-norm";`;
const SELF =
  "x = residual(x, layer.selfNorm, settings, (h) => selfAttention(h, layer.selfAttention, heads, causal));";
const CROSS =
  "x = residual(x, layer.crossNorm, settings, (h) => crossAttention(h, memory, layer.crossAttention, heads, sourceMask));";
const FEED = "x = residual(x, layer.feedForwardNorm, settings, (h) => feedForward(h, layer.feedForward));";

const blocks = (...lines: string[]) => ({
  decoderLayer: `const { heads } = settings; const causal = causalMask(x.shape[1]); ${lines.join("\n")} return x;`,
});
const outerInput = {
  id: "block-ignores-its-argument",
  says: "A block reads the layer's `x` instead of its own argument, so it never gets the normalized copy that `residual` hands it.",
};
const noResidual = {
  id: "residual-missing",
  says: "A block's result replaces `x` instead of being added to it. Each of the three blocks goes through `residual`.",
  add: NORM,
};

export const variants: Variants = {
  wrong: [
    {
      id: "no-causal-mask",
      says: "Self-attention has no causal mask, so each position can read the token that it is meant to predict.",
      edits: [["heads, causal)", "heads, undefined)"]],
    },
    {
      id: "source-mask-on-target",
      says: "Self-attention gets the source's mask, and so sees the future. The translation looks at itself under a causal mask, which this layer must make.",
      edits: [["heads, causal)", "heads, sourceMask)"]],
    },
    {
      id: "causal-mask-of-source-length",
      says: "The causal mask is made for the source's length. It covers the translation, so it is T by T.",
      edits: [["causalMask(length)", "causalMask(memory.shape[1])"]],
    },
    {
      id: "causal-mask-of-batch-size",
      says: "The causal mask is made for the batch size, so it hides nothing in a batch of one. T is the second axis of `x`.",
      edits: [["causalMask(length)", "causalMask(x.shape[0])"]],
    },
    {
      id: "target-mask-on-source",
      says: "Cross-attention gets the causal mask. That is the target's: every position may read the whole source, apart from its padding.",
      edits: [["heads, sourceMask)", "heads, causal)"]],
    },
    {
      id: "masks-swapped",
      says: "The two masks have changed places. The causal one is for self-attention, and the source's for cross-attention.",
      bodies: blocks(SELF.replace("causal", "sourceMask"), CROSS.replace("sourceMask", "causal"), FEED),
    },
    {
      id: "no-source-mask",
      says: "Cross-attention doesn't get the source's mask, so a translation would change with the other sentences of its batch.",
      edits: [["heads, sourceMask)", "heads, undefined)"]],
    },
    {
      id: "queries-and-memory-swapped",
      says: "In cross-attention the memory asks and the translation answers. It is the translation that asks.",
      edits: [["crossAttention(h, memory,", "crossAttention(memory, h,"]],
    },
    {
      id: "no-cross-attention",
      says: "Cross-attention has no effect, so the decoder never reads the source. Each block must start from the result of the one before.",
      bodies: blocks(SELF, FEED),
    },
    {
      id: "no-self-attention",
      says: "Self-attention has no effect, so the decoder doesn't know what it has written. Each block must start from the result of the one before.",
      bodies: blocks(CROSS, FEED),
    },
    { id: "no-feed-forward", says: "The feed-forward block is missing.", bodies: blocks(SELF, CROSS) },
    {
      id: "cross-attention-first",
      says: "Cross-attention comes before self-attention. The decoder first reads what it has written, and then asks the source.",
      bodies: blocks(CROSS, SELF, FEED),
    },
    {
      id: "cross-attention-last",
      says: "Cross-attention comes after the feed-forward block. It belongs in the middle.",
      bodies: blocks(SELF, FEED, CROSS),
    },
    {
      id: "self-weights-in-cross",
      says: "Cross-attention uses the self-attention's weights. It has its own.",
      edits: [["layer.crossAttention", "layer.selfAttention"]],
    },
    {
      id: "self-norm-in-cross",
      says: "Cross-attention uses the self-attention's norm. Each block has its own.",
      edits: [["layer.crossNorm", "layer.selfNorm"]],
    },
    {
      id: "memory-normalized",
      says: "The memory goes through this layer's norm too. The encoder has normalized it already: use it as it is.",
      add: NORM,
      edits: [["crossAttention(h, memory,", "crossAttention(h, layerNorm(memory, layer.crossNorm),"]],
    },
    { ...outerInput, edits: [["selfAttention(h,", "selfAttention(x,"]] },
    { ...outerInput, edits: [["crossAttention(h,", "crossAttention(x,"]] },
    { ...outerInput, edits: [["feedForward(h,", "feedForward(x,"]] },
    { ...outerInput, bodies: blocks(...[SELF, CROSS, FEED].map((line) => line.replace("(h,", "(x,"))) },
    {
      ...noResidual,
      bodies: blocks(
        SELF,
        "x = crossAttention(layerNorm(x, layer.crossNorm), memory, layer.crossAttention, heads, sourceMask);",
        FEED,
      ),
    },
    {
      ...noResidual,
      bodies: blocks(SELF, CROSS, "x = feedForward(layerNorm(x, layer.feedForwardNorm), layer.feedForward);"),
    },
    { ...noResidual, bodies: blocks(SELF, CROSS, "x = feedForward(x, layer.feedForward);") },
    {
      id: "post-norm-layer",
      says: "The layer is post-norm, as in the original paper's figure, although pre-norm is asked for. Let `residual` decide, from the settings.",
      bodies: blocks("settings = { ...settings, postNorm: true };", SELF, CROSS, FEED),
    },
  ],
  right: [
    {
      id: "mask-with-four-axes",
      edits: [["causalMask(length)", "causalMask(length).reshape([1, 1, length, length])"]],
    },
    { id: "with-a-stray-log", bodies: blocks(SELF, "console.log(x.shape);", CROSS, FEED) },
  ],
};
