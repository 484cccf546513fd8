import { dotRows, tf, type LanguageCache, type LanguageModel, type LanguageStep, type Tensor } from "mtlab";
import { languageBlock } from "./language-block";
import { rmsNorm } from "./rms-norm";
import { rotaryAngles } from "./rotary";

/** Ids [B, T] that follow those in the cache → their final states [B, T, D], and a new cache. */
export function languageStates(
  model: LanguageModel,
  tokens: Tensor,
  cache: LanguageCache,
  mask?: Tensor,
): { states: Tensor; cache: LanguageCache } {
  // BEGIN SOLUTION
  const [, length] = tokens.shape;
  let angles = rotaryAngles(cache.position, length, model.headWidth, model.rotaryBase);
  if (model.rotaryScales) angles = angles.mul(model.rotaryScales); // only for an imported Llama 3
  let x = tf.gather(model.embedding, tokens); // [B, T, D]
  const layers = model.blocks.map((block, i) => {
    const { output, seen } = languageBlock(x, block, model, angles, cache.layers[i], mask);
    x = output;
    return seen;
  });
  const states = rmsNorm(x, model.finalGain, model.epsilon);
  return { states, cache: { position: cache.position + length, layers } };
  // END SOLUTION
}

/** Feeds ids [B, T]. Gives the log-probabilities of the token after the last one, [B, V], and a new cache. */
export function languageStep(
  model: LanguageModel,
  tokens: Tensor,
  cache: LanguageCache,
  mask?: Tensor,
): LanguageStep {
  // BEGIN SOLUTION
  const { states, cache: longer } = languageStates(model, tokens, cache, mask);
  const [, length] = tokens.shape;
  const last = states.slice([0, length - 1]).squeeze([1]); // [B, D]
  return { logProbs: tf.logSoftmax(dotRows(last, model.outputEmbedding)), cache: longer };
  // END SOLUTION
}
