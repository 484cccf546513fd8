import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "no-biases",
      says: "The dense layers' biases are missing. Each learns one more number for every output.",
      edits: [["inputs * outputs + outputs", "inputs * outputs"]],
    },
    {
      id: "both-biases-of-width-d",
      says: "Every bias is counted as D numbers. A bias is as long as its layer's output, and one layer widens.",
      edits: [["inputs * outputs + outputs", "inputs * outputs + embedDim"]],
    },
    {
      id: "norm-without-bias",
      says: "A layer norm is counted as one vector. It learns two.",
      edits: [["2 * embedDim", "embedDim"]],
    },
    {
      id: "no-output-projection",
      says: "An attention block has only three projections here. What happens after the heads are merged?",
      edits: [["4 * dense", "3 * dense"]],
    },
    {
      id: "projections-for-each-head",
      says: "The projections are counted once for each head. The heads divide one projection's width among them.",
      edits: [["4 * dense", "4 * sizes.heads * dense"]],
    },
    {
      id: "no-cross-attention",
      says: "A decoder layer is counted like an encoder layer. It has one more block.",
      edits: [["2 * attention", "attention"]],
    },
    {
      id: "no-final-norms",
      says: "The layers are right, but the encoder and the decoder each learn something after their last layer.",
      edits: [
        ["(attention + feedForward) + norm", "(attention + feedForward)"],
        ["(2 * attention + feedForward) + norm", "(2 * attention + feedForward)"],
      ],
    },
    {
      id: "three-tables",
      says: "The embedding table is counted for each of its uses. Source, target and output share the same numbers.",
      edits: [["vocabSize * embedDim", "3 * vocabSize * embedDim"]],
    },
  ],
  right: [
    {
      id: "multiplied-out",
      bodies: {
        parameterCount: `
        const { vocabSize: V, embedDim: D, hiddenDim: F } = sizes;
        return {
          decoder: sizes.decoderLayers * (8 * D * D + 2 * D * F + F + 15 * D) + 2 * D,
          encoder: sizes.encoderLayers * (4 * D * D + 2 * D * F + F + 9 * D) + 2 * D,
          embedding: V * D,
        };`,
      },
    },
  ],
};
