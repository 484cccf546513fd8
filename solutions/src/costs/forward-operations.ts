import { type Sizes } from "./parameter-count";

/** The operations in the matrix products of one forward pass over one pair of sentences. */
export function forwardOperations(
  sizes: Sizes,
  sourceLength: number,
  targetLength: number,
): { layers: number; attention: number; logits: number } {
  // BEGIN SOLUTION
  const { vocabSize, embedDim, hiddenDim, encoderLayers, decoderLayers } = sizes;
  const product = (rows: number, inner: number, columns: number): number => 2 * rows * inner * columns;
  // Queries and the output are projected for each position that asks, keys and values for each that is seen.
  const projections = (asking: number, seen: number): number =>
    2 * product(asking, embedDim, embedDim) + 2 * product(seen, embedDim, embedDim);
  const feedForward = (length: number): number => 2 * product(length, embedDim, hiddenDim);
  // H heads of width D/H cost as much as one of width D, both for the scores and for mixing the values.
  const mixing = (asking: number, seen: number): number => 2 * product(asking, embedDim, seen);
  const inEveryAttention = (cost: typeof mixing): number =>
    encoderLayers * cost(sourceLength, sourceLength) +
    decoderLayers * (cost(targetLength, targetLength) + cost(targetLength, sourceLength));
  const feedForwards = encoderLayers * feedForward(sourceLength) + decoderLayers * feedForward(targetLength);
  return {
    layers: inEveryAttention(projections) + feedForwards,
    attention: inEveryAttention(mixing),
    logits: product(targetLength, embedDim, vocabSize),
  };
  // END SOLUTION
}
