import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "numbers-for-bytes",
      says: "These are counts of numbers. Each number takes several bytes.",
      edits: [
        ["4 * copies", "copies"],
        ["4 * batch * heads", "batch * heads"],
        ["4 * batch * targetLength", "batch * targetLength"],
      ],
    },
    {
      id: "three-copies",
      says: "The state has three numbers for each parameter, and one is missing. Count the weight, what the backward pass gives, and all that Adam keeps.",
      edits: [["copies = 4", "copies = 3"]],
    },
    {
      id: "weights-only",
      says: "The state holds the weights alone. Training keeps more numbers for each of them.",
      edits: [["copies = 4", "copies = 1"]],
    },
    {
      id: "one-table-for-all-heads",
      says: "The heads share one table of attention weights here. They add no operations, but each has a table of its own.",
      edits: [["batch * heads", "batch"]],
    },
    {
      id: "no-cross-attention",
      says: "The weights of cross-attention are missing.",
      edits: [["+ targetLength * sourceLength", ""]],
    },
    {
      id: "keys-only",
      says: "The cache is half its size. For each position a layer keeps two vectors.",
      edits: [["2 * sizes.decoderLayers", "sizes.decoderLayers"]],
    },
    {
      id: "no-source-in-cache",
      says: "Only the tokens that were fed are counted. The cache also holds what `startCache` put there.",
      edits: [["(sourceLength + position)", "position"]],
    },
    {
      id: "source-in-encoder-layers",
      says: "The source's keys and values are counted for each encoder layer. They belong to cross-attention, which is in the decoder.",
      bodies: {
        cacheBytes:
          "return 8 * rows * sizes.embedDim * (sizes.encoderLayers * sourceLength + sizes.decoderLayers * position);",
      },
    },
    {
      id: "cache-heads-at-full-width",
      says: "Each head's keys are counted at the model's whole width. A head has only its share of it.",
      edits: [["sizes.embedDim", "sizes.embedDim * sizes.heads"]],
    },
  ],
  right: [
    {
      id: "from-shapes",
      bodies: {
        cacheBytes: `
        const bytesOf = (length) => Float32Array.BYTES_PER_ELEMENT * rows * sizes.heads * length * (sizes.embedDim / sizes.heads);
        return sizes.decoderLayers * (2 * bytesOf(sourceLength) + 2 * bytesOf(position));`,
      },
    },
  ],
};
