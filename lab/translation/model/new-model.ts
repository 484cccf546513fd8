// An untrained model, for a training loop of one's own.
import { UserError } from "../../shared/errors";
import { seededRandom } from "../../shared/random";
import { tf } from "../../tensor";
import { widthProblem } from "./config";
import type { Model } from "./types";
import { assembleModel, initialWeights, mapValues } from "./weights";

export interface NewModelOptions {
  /** V. Source, target and output share one table. */
  vocabSize: number;
  /** D */
  embedDim: number;
  /** F */
  hiddenDim: number;
  /** H */
  nHeads: number;
  /** In the encoder, and in the decoder. */
  nLayers: number;
  /** Decides the first weights. 1 unless given. */
  seed?: number;
}

/**
 * A pre-norm model with no dropout, as training starts it. `weights` lists each of its tensors once, as
 * variables: assign to them and the model changes. `tf.dispose(weights)` frees it.
 */
export function newModel(options: NewModelOptions): { model: Model; weights: tf.Variable[] } {
  const { vocabSize, embedDim, hiddenDim, nHeads, nLayers, seed = 1 } = options;
  for (const [name, size] of Object.entries({ vocabSize, embedDim, hiddenDim, nHeads, nLayers })) {
    if (!Number.isInteger(size) || size < 1)
      throw new UserError(`newModel: ${name} must be a whole number from 1 up, not ${size}.`);
  }
  const problem = widthProblem(embedDim, nHeads);
  if (problem) throw new UserError(`newModel: ${problem}.`);
  const config = {
    sourceVocabSize: vocabSize,
    targetVocabSize: vocabSize,
    embeddings: "shared" as const,
    embedDim,
    hiddenDim,
    heads: nHeads,
    encoderLayers: nLayers,
    decoderLayers: nLayers,
    postNorm: false,
  };
  const first = initialWeights(config, seededRandom(seed, "weights"));
  const named = mapValues(first, (x) => tf.variable(x));
  tf.dispose(first);
  return { model: assembleModel(config, named), weights: Object.values(named) };
}
