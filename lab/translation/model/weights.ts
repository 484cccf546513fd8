// The names, shapes and first values of a model's weights.
import { randomNormal, type Random } from "../../shared/random";
import { tf, type Dense, type Tensor } from "../../tensor";
import type { Arrays } from "../../tensor/safetensors";
import { addSettings, type Dropouts } from "./block-settings";
import type { ModelConfig } from "./config";
import type { AttentionWeights, EncoderLayerWeights, Model, Norm, Weights } from "./types";

/** Weights by their path in `Weights`, such as `encoderLayers.0.selfAttention.query.weight`. */
export type NamedTensors = Record<string, Tensor>;

export type Shapes = Record<string, number[]>;

export function mapValues<A, B>(
  named: Record<string, A>,
  map: (value: A, name: string) => B,
): Record<string, B> {
  return Object.fromEntries(Object.entries(named).map(([name, value]) => [name, map(value, name)]));
}

/** The part of a configuration that decides which weights there are. */
export type Dimensions = Pick<
  ModelConfig,
  | "sourceVocabSize"
  | "targetVocabSize"
  | "embeddings"
  | "embedDim"
  | "hiddenDim"
  | "encoderLayers"
  | "decoderLayers"
>;

/** Builds the tree of weights, asking `get` once for each distinct one. */
function buildWeights(config: Dimensions, get: (name: string, shape: number[]) => Tensor): Weights {
  const width = config.embedDim;
  const dense = (name: string, inputs = width, outputs = width): Dense => ({
    weight: get(`${name}.weight`, [inputs, outputs]),
    bias: get(`${name}.bias`, [outputs]),
  });
  const norm = (name: string): Norm => ({
    gain: get(`${name}.gain`, [width]),
    bias: get(`${name}.bias`, [width]),
  });
  const attention = (name: string): AttentionWeights => ({
    query: dense(`${name}.query`),
    key: dense(`${name}.key`),
    value: dense(`${name}.value`),
    output: dense(`${name}.output`),
  });
  const layer = (name: string): EncoderLayerWeights => ({
    selfNorm: norm(`${name}.selfNorm`),
    selfAttention: attention(`${name}.selfAttention`),
    feedForwardNorm: norm(`${name}.feedForwardNorm`),
    feedForward: {
      expand: dense(`${name}.feedForward.expand`, width, config.hiddenDim),
      contract: dense(`${name}.feedForward.contract`, config.hiddenDim, width),
    },
  });
  const targetEmbedding = get("targetEmbedding", [config.targetVocabSize, width]);
  return {
    targetEmbedding,
    sourceEmbedding:
      config.embeddings === "shared"
        ? targetEmbedding
        : get("sourceEmbedding", [config.sourceVocabSize, width]),
    outputEmbedding:
      config.embeddings === "untied"
        ? get("outputEmbedding", [config.targetVocabSize, width])
        : targetEmbedding,
    encoderLayers: Array.from({ length: config.encoderLayers }, (_, i) => layer(`encoderLayers.${i}`)),
    encoderNorm: norm("encoderNorm"),
    decoderLayers: Array.from({ length: config.decoderLayers }, (_, i) => ({
      ...layer(`decoderLayers.${i}`),
      crossNorm: norm(`decoderLayers.${i}.crossNorm`),
      crossAttention: attention(`decoderLayers.${i}.crossAttention`),
    })),
    decoderNorm: norm("decoderNorm"),
  };
}

/** The shape of each distinct weight, by name, in a fixed order. */
export function weightShapes(config: Dimensions): Shapes {
  const shapes: Shapes = {};
  buildWeights(config, (name, shape) => {
    shapes[name] = shape;
    return undefined as never; // only the names and shapes are wanted here
  });
  return shapes;
}

/** How many numbers a model learns, in all and outside its embedding tables. */
export function countParameters(config: Dimensions): { total: number; outsideEmbeddings: number } {
  const count = { total: 0, outsideEmbeddings: 0 };
  for (const [name, shape] of Object.entries(weightShapes(config))) {
    count.total += tf.util.sizeFromShape(shape);
    if (!name.endsWith("Embedding")) count.outsideEmbeddings += tf.util.sizeFromShape(shape);
  }
  return count;
}

/** Puts named weights in their places. Without `dropouts` the model is one for evaluation. */
export function assembleModel(
  config: Dimensions & Pick<ModelConfig, "heads" | "postNorm" | "activation">,
  weights: NamedTensors,
  dropouts: Dropouts = {},
): Model {
  const built = buildWeights(config, (name) => weights[name]);
  for (const layer of [...built.encoderLayers, ...built.decoderLayers])
    addSettings(layer, config.activation, dropouts);
  return { ...built, heads: config.heads, postNorm: config.postNorm, dropout: dropouts.blocks ?? ((x) => x) };
}

/** Where training starts: Xavier's uniform draw for matrices, and embeddings whose rows have length about 1. */
export function initialWeights(
  config: Dimensions,
  random: Random,
  init: "xavier" | "zero" = "xavier",
): NamedTensors {
  const samplerFor = (name: string, [inputs, outputs]: number[]): (() => number) => {
    if (name.endsWith("Embedding")) return () => randomNormal(random) / Math.sqrt(config.embedDim);
    if (!name.endsWith(".weight")) return () => (name.endsWith(".gain") ? 1 : 0);
    // Output projections start small or at zero, so that each layer starts close to the identity.
    const gain = /\.(output|contract)\.weight$/.test(name) ? { xavier: 0.5, zero: 0 }[init] : 1;
    return () => (2 * random() - 1) * gain * Math.sqrt(6 / (inputs + outputs));
  };
  return mapValues(weightShapes(config), (shape, name) =>
    tf.tensor(new Float32Array(tf.util.sizeFromShape(shape)).map(samplerFor(name, shape)), shape),
  );
}

export function countWeights(shapes: Shapes): number {
  return Object.values(shapes).reduce((count, shape) => count + tf.util.sizeFromShape(shape), 0);
}

export function flatten(tensors: Tensor[]): Tensor {
  return tf.tidy(() => tf.concat(tensors.map((x) => x.reshape([x.size]))));
}

export function unflatten(flat: Tensor, shapes: Shapes): NamedTensors {
  return tf.tidy(() => {
    const parts = tf.split(flat, Object.values(shapes).map(tf.util.sizeFromShape));
    return mapValues(shapes, (shape) => parts.shift()!.reshape(shape));
  });
}

export function toTensors(arrays: Arrays): NamedTensors {
  return mapValues(arrays, ({ values, shape }) => tf.tensor(values, shape));
}

export function toArrays(tensors: NamedTensors): Arrays {
  return mapValues(tensors, (x) => ({ shape: x.shape, values: x.dataSync() as Float32Array }));
}

/** Like `toArrays`, for tensors that may lie on a GPU. */
export async function download(tensors: NamedTensors): Promise<Arrays> {
  const arrays: Arrays = {};
  for (const [name, x] of Object.entries(tensors))
    arrays[name] = { shape: x.shape, values: await x.data<"float32">() };
  return arrays;
}
