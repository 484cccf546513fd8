import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "multiplications-only",
      says: "Every count is half of what it should be. Each multiplication comes with an addition.",
      edits: [["2 * rows * inner * columns", "rows * inner * columns"]],
    },
    {
      id: "source-keys-at-target-length",
      says: "All four projections of cross-attention are counted at the target's length. Which sentence do its keys and values come from?",
      edits: [["product(seen, embedDim, embedDim)", "product(asking, embedDim, embedDim)"]],
    },
    {
      id: "scores-only",
      says: "Attention is counted as one product. After the scores, a second one mixes the values.",
      edits: [["2 * product(asking, embedDim, seen)", "product(asking, embedDim, seen)"]],
    },
    {
      id: "heads-at-full-width",
      says: "Each head is counted at the model's whole width. A head has only its share of it.",
      edits: [["product(asking, embedDim, seen)", "sizes.heads * product(asking, embedDim, seen)"]],
    },
    {
      id: "one-head",
      says: "Only one head's products are counted.",
      edits: [["product(asking, embedDim, seen)", "product(asking, embedDim / sizes.heads, seen)"]],
    },
    {
      id: "square-cross-attention",
      says: "Cross-attention's scores are counted as a square. Its queries and its keys come from different sentences.",
      edits: [["product(asking, embedDim, seen)", "product(asking, embedDim, asking)"]],
    },
    {
      id: "no-cross-attention",
      says: "The decoder's cross-attention is missing.",
      edits: [["+ cost(targetLength, sourceLength)", ""]],
    },
    {
      id: "one-feed-forward-product",
      says: "The feed-forward block is counted as one product. It widens, and then narrows again.",
      edits: [["2 * product(length, embedDim, hiddenDim)", "product(length, embedDim, hiddenDim)"]],
    },
    {
      id: "last-logits-only",
      says: "Logits are counted for one position. This pass predicts a token at every position of the target.",
      edits: [["product(targetLength, embedDim, vocabSize)", "product(1, embedDim, vocabSize)"]],
    },
  ],
  right: [
    {
      id: "multiplied-out",
      bodies: {
        forwardOperations: `
        const { vocabSize: V, embedDim: D, hiddenDim: F, heads: H, encoderLayers: E, decoderLayers: L } = sizes;
        const [S, T] = [sourceLength, targetLength];
        return {
          layers: E * S * (8 * D * D + 4 * D * F) + L * (T * (12 * D * D + 4 * D * F) + 4 * S * D * D),
          attention: H * 4 * (D / H) * (E * S * S + L * T * (T + S)),
          logits: 2 * T * D * V,
        };`,
      },
    },
  ],
};
