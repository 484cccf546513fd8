import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "self-attention-weights",
      says: "The memory is projected with the self-attention's weights. It is the cross-attention that reads the source.",
      edits: [["layer.crossAttention", "layer.selfAttention"]],
    },
    {
      id: "one-layer-for-all",
      says: "Every layer gets the first layer's keys and values. Each has projections of its own.",
      edits: [["layer.crossAttention", "model.decoderLayers[0].crossAttention"]],
    },
    {
      id: "encoder-layers",
      says: "These keys and values come from the encoder's layers. The cache serves the decoder's.",
      edits: [
        ["model.decoderLayers", "model.encoderLayers"],
        ["layer.crossAttention", "layer.selfAttention"],
      ],
    },
    {
      id: "not-encoded",
      says: "The source is embedded, but never goes through the encoder. Cross-attention reads the encoder's result.",
      add: `import { embed } from "../transformer/embed";`,
      edits: [["= encode(model, source)", "= embed(source, model.sourceEmbedding, 0)"]],
    },
    {
      id: "normalized-again",
      says: "The memory goes through the decoder layer's norm. That norm is for the queries' side: the memory is used as the encoder left it.",
      add: `import { layerNorm } from "../transformer/layer-norm";`,
      edits: [["keysAndValues(memory,", "keysAndValues(layerNorm(memory, layer.crossNorm),"]],
    },
    {
      id: "position-one",
      says: "The position starts at 1. Not even `BOS` has been fed yet, and it will stand at position 0.",
      edits: [["position: 0,", "position: 1,"]],
    },
    {
      id: "mask-inverted",
      says: "The source's mask is inverted. True means that a position may be looked at.",
      edits: [["paddingMask(source)", "paddingMask(source).logicalNot()"]],
    },
  ],
  right: [
    {
      id: "loop",
      bodies: {
        startCache: `
        const cache = { sourceMask: paddingMask(source), cross: [], self: [], position: 0 };
        const memory = tf.tidy(() => encode(model, source));
        for (const layer of model.decoderLayers) cache.cross.push(keysAndValues(memory, layer.crossAttention, model.heads));
        return cache;`,
      },
    },
  ],
};
