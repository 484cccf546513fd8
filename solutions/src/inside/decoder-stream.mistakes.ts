import type { Variants } from "mtlab/authoring";

const MEAN = "ofTokens.mul(isReal).sum().div(isReal.sum())";

export const variants: Variants = {
  wrong: [
    {
      id: "embedding-left-out",
      says: "The stream begins after the first layer. Its first entry is what enters that layer, or you could not see what the layer adds.",
      edits: [["return stream;", "return stream.slice(1);"]],
    },
    {
      id: "each-layer-reads-the-embedding",
      says: "Every layer is given the embeddings. Each should read what the layer before it has left.",
      edits: [["stream[stream.length - 1]", "stream[0]"]],
    },
    {
      id: "final-norm-included",
      says: "The last entry has been through the final norm, which hides its size. The stream is what the layers pass on, before that norm.",
      add: 'import { layerNorm } from "../transformer/layer-norm";',
      edits: [["return stream;", "return stream.with(-1, layerNorm(stream.at(-1), model.decoderNorm));"]],
    },
    {
      id: "source-padding-seen",
      says: "Cross-attention looks at the source's padding, so this is not the stream that the model really computes.",
      edits: [["paddingMask(source)", "tf.ones([1, 1, 1, source.shape[1]], 'bool')"]],
    },
    {
      id: "padding-measured",
      says: "The states at the padding are measured too. Nothing ever reads them, so they say nothing about the model's health.",
      edits: [[MEAN, "ofTokens.mean()"]],
    },
    {
      id: "padding-counted",
      says: "The padding is left out of the sum, but it is counted in the mean.",
      edits: [[MEAN, "ofTokens.mul(isReal).mean()"]],
    },
    {
      id: "length-of-a-token",
      says: "This is the length of a token's vector, which grows with D. The mean is over the D numbers too.",
      edits: [["square().mean(-1)", "square().sum(-1)"]],
    },
    {
      id: "mean-of-roots",
      says: "The root is taken for each token, and those are averaged. Take one mean over all the numbers, and the root last.",
      edits: [[`${MEAN}.sqrt()`, "ofTokens.sqrt().mul(isReal).sum().div(isReal.sum())"]],
    },
  ],
  right: [
    {
      id: "plain-numbers",
      bodies: {
        activationSize: `const tokens = ids.dataSync();
          const values = states.arraySync().flat().filter((_, i) => tokens[i] !== PAD).flat();
          return Math.hypot(...values) / Math.sqrt(values.length);`,
      },
    },
  ],
};
