/** All that a model's cost depends on: V, D, F, H and the two depths. */
export interface Sizes {
  vocabSize: number;
  embedDim: number;
  hiddenDim: number;
  heads: number;
  encoderLayers: number;
  decoderLayers: number;
}

/** How many numbers each part of a translator learns. */
export function parameterCount(sizes: Sizes): { embedding: number; encoder: number; decoder: number } {
  // BEGIN SOLUTION
  const { vocabSize, embedDim, hiddenDim, encoderLayers, decoderLayers } = sizes;
  const dense = (inputs: number, outputs: number): number => inputs * outputs + outputs;
  const norm = 2 * embedDim;
  const attention = norm + 4 * dense(embedDim, embedDim);
  const feedForward = norm + dense(embedDim, hiddenDim) + dense(hiddenDim, embedDim);
  return {
    embedding: vocabSize * embedDim,
    encoder: encoderLayers * (attention + feedForward) + norm,
    decoder: decoderLayers * (2 * attention + feedForward) + norm,
  };
  // END SOLUTION
}
