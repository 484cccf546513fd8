import { parameterCount, type Sizes } from "./parameter-count";

/** Three things that a step of training with Adam holds in memory, in bytes. */
export function trainingBytes(
  sizes: Sizes,
  batch: number,
  sourceLength: number,
  targetLength: number,
): { state: number; attention: number; logits: number } {
  // BEGIN SOLUTION
  const { vocabSize, heads, encoderLayers, decoderLayers } = sizes;
  const { embedding, encoder, decoder } = parameterCount(sizes);
  const copies = 4; // a weight, its gradient, and Adam's two means
  const perHead =
    encoderLayers * sourceLength ** 2 + decoderLayers * (targetLength ** 2 + targetLength * sourceLength);
  return {
    state: 4 * copies * (embedding + encoder + decoder),
    attention: 4 * batch * heads * perHead,
    logits: 4 * batch * targetLength * vocabSize,
  };
  // END SOLUTION
}

/** The bytes of all the keys and values in a cache of `rows` hypotheses that were fed `position` tokens each. */
export function cacheBytes(sizes: Sizes, rows: number, sourceLength: number, position: number): number {
  // BEGIN SOLUTION
  const perPosition = 2 * sizes.decoderLayers * sizes.embedDim; // a key and a value in each layer
  return 4 * rows * (sourceLength + position) * perPosition;
  // END SOLUTION
}
