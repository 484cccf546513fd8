// Models small enough to read, with every weight random and every size different.
import type { Model, Random } from "mtlab";
import {
  assembleModel,
  mapTensor,
  randomTensor,
  weightShapes,
  type Dimensions,
  type Live,
  type TensorData,
} from "mtlab/authoring";

export const VOCABULARY = { source: 11, target: 9 };

export interface ModelSize {
  width: number;
  heads: number;
  layers: number;
  postNorm?: boolean;
}

export interface ModelData {
  config: Dimensions & { heads: number; postNorm: boolean };
  weights: Record<string, TensorData>;
}

export function smallModel(random: Random, { width, heads, layers, postNorm = false }: ModelSize): ModelData {
  const config: ModelData["config"] = {
    embedDim: width,
    heads,
    decoderLayers: layers,
    encoderLayers: 1,
    postNorm,
    hiddenDim: width + 1,
    sourceVocabSize: VOCABULARY.source,
    targetVocabSize: VOCABULARY.target,
    embeddings: "untied",
  };
  const draw = (name: string, shape: number[]): TensorData => {
    const noise = randomTensor(random, shape, name.endsWith(".weight") ? shape[0] ** -0.5 : 0.4);
    return name.endsWith(".gain") ? mapTensor(noise, (value) => 1 + value) : noise;
  };
  const weights = Object.entries(weightShapes(config)).map(([name, shape]) => [name, draw(name, shape)]);
  return { config, weights: Object.fromEntries(weights) };
}

export function modelOf({ config, weights }: Live<ModelData>): Model {
  return assembleModel(config, weights);
}
