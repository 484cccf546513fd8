// What a Llama-style language model is made of. Beside the letters of types.ts: G heads of keys and values,
// W a head's width, P the positions that are in the cache.
import { UserError } from "../../shared/errors";
import { randomNormal, seededRandom } from "../../shared/random";
import { tf, type Dense, type Tensor } from "../../tensor";
import type { NewModelOptions } from "./new-model";
import type { AttentionWeights, KeysAndValues } from "./types";

/** `gate` and `expand` go from D to F, and `contract` from F back to D. */
export interface GatedWeights {
  gate: Dense;
  expand: Dense;
  contract: Dense;
}

/** Each gain is [D]. `query` goes from D to H·W, `key` and `value` to G·W, and `output` from H·W to D. */
export interface BlockWeights {
  attentionGain: Tensor;
  attention: AttentionWeights;
  feedForwardGain: Tensor;
  feedForward: GatedWeights;
}

export interface LanguageSettings {
  /** H */
  heads: number;
  /** G, which divides H. */
  keyHeads: number;
  /** W, which is even. */
  headWidth: number;
  /** The larger it is, the slower the slowest pair turns. */
  rotaryBase: number;
  /** Llama 3 multiplies each pair's angle by one of these W/2 numbers. Most models have none. */
  rotaryScales?: number[];
  /** The ε of every RMSNorm. */
  epsilon: number;
}

/** Both tables are [V, D], and often one tensor. */
export interface LanguageModel extends LanguageSettings {
  embedding: Tensor;
  blocks: BlockWeights[];
  finalGain: Tensor;
  outputEmbedding: Tensor;
}

export interface LanguageCache {
  /** P, which is the position of the next token. */
  position: number;
  /** For each block, rotated keys and plain values: [B, G, P, W]. Empty at position 0. */
  layers: KeysAndValues[];
}

/** The log-probabilities of the next token, [B, V], and the cache with the tokens that were fed. */
export interface LanguageStep {
  logProbs: Tensor;
  cache: LanguageCache;
}

export interface LanguageShape extends LanguageSettings {
  vocabSize: number;
  embedDim: number;
  hiddenDim: number;
  layers: number;
  isTied: boolean;
}

/** Builds the model, asking `get` once for each distinct weight. */
export function buildLanguageModel<T = Tensor>(
  shape: LanguageShape,
  get: (name: string, shape: number[]) => T,
): LanguageModel {
  const { vocabSize, embedDim, hiddenDim, layers, isTied } = shape;
  const { heads, keyHeads, headWidth, rotaryBase, epsilon } = shape;
  const weight = get as (name: string, shape: number[]) => Tensor;
  const dense = (name: string, inputs: number, outputs: number): Dense => ({
    weight: weight(`${name}.weight`, [inputs, outputs]),
    bias: weight(`${name}.bias`, [outputs]),
  });
  const block = (name: string): BlockWeights => ({
    attentionGain: weight(`${name}.attentionGain`, [embedDim]),
    attention: {
      query: dense(`${name}.attention.query`, embedDim, heads * headWidth),
      key: dense(`${name}.attention.key`, embedDim, keyHeads * headWidth),
      value: dense(`${name}.attention.value`, embedDim, keyHeads * headWidth),
      output: dense(`${name}.attention.output`, heads * headWidth, embedDim),
    },
    feedForwardGain: weight(`${name}.feedForwardGain`, [embedDim]),
    feedForward: {
      gate: dense(`${name}.feedForward.gate`, embedDim, hiddenDim),
      expand: dense(`${name}.feedForward.expand`, embedDim, hiddenDim),
      contract: dense(`${name}.feedForward.contract`, hiddenDim, embedDim),
    },
  });
  const embedding = weight("embedding", [vocabSize, embedDim]);
  const blocks = Array.from({ length: layers }, (_, i) => block(`blocks.${i}`));
  const finalGain = weight("finalGain", [embedDim]);
  const outputEmbedding = isTied ? embedding : weight("outputEmbedding", [vocabSize, embedDim]);
  const scaling = shape.rotaryScales && { rotaryScales: shape.rotaryScales };
  return {
    heads,
    keyHeads,
    headWidth,
    rotaryBase,
    ...scaling,
    epsilon,
    embedding,
    blocks,
    finalGain,
    outputEmbedding,
  };
}

export interface NewLanguageModelOptions extends NewModelOptions {
  /** G */
  nKeyHeads: number;
}

/** An untrained language model. As with `newModel`, `weights` lists each of its tensors once, as variables. */
export function newLanguageModel(options: NewLanguageModelOptions): {
  model: LanguageModel;
  weights: tf.Variable[];
} {
  const { vocabSize, embedDim, hiddenDim, seed = 1 } = options;
  const { nHeads: heads, nKeyHeads: keyHeads, nLayers: layers } = options;
  const sizes = [vocabSize, hiddenDim, layers, heads, keyHeads, heads / keyHeads, embedDim / heads / 2];
  if (!sizes.every((size) => Number.isInteger(size) && size >= 1)) {
    throw new UserError(
      "newLanguageModel needs whole sizes from 1 up, an nKeyHeads that divides nHeads, and an even embedDim / nHeads.",
    );
  }
  const random = seededRandom(seed, "weights");
  const weights: tf.Variable[] = [];
  const settings = { heads, keyHeads, headWidth: embedDim / heads, rotaryBase: 10_000, epsilon: 1e-5 };
  const model = buildLanguageModel(
    { vocabSize, embedDim, hiddenDim, layers, isTied: true, ...settings },
    (name, shape) => {
      const draw = (): number =>
        shape.length === 2 ? randomNormal(random) / Math.sqrt(2 * embedDim) : Number(name.endsWith("Gain"));
      const values = new Float32Array(tf.util.sizeFromShape(shape)).map(draw);
      weights.push(tf.tidy(() => tf.variable(tf.tensor(values, shape))));
      return weights.at(-1);
    },
  );
  return { model, weights };
}
