import type { Fault, Random } from "mtlab";
import {
  patients,
  randomIds,
  randomInteger,
  randomTensor,
  shuffled,
  type Case,
  type TensorData,
} from "mtlab/authoring";
import { smallModel, VOCABULARY, type ModelData } from "../decoding/small-model.probe";

/** A small model and a batch for it. The sources are longer than the targets. */
export function modelCase(
  random: Random,
  about: string,
  layers: number,
  lengths: number[],
): Case<{ model: ModelData; source: TensorData; target: TensorData }> {
  const model = smallModel(random, { width: 4, heads: 2, layers });
  const source = randomIds(
    random,
    lengths.map((length) => length + 1),
    VOCABULARY.source,
  );
  return { about, input: { model, source, target: randomIds(random, lengths, VOCABULARY.target) } };
}

/** Weights by name, in layers of different sizes. */
export function namedWeights(
  random: Random,
  shapes: Record<string, number[]>,
  scale = 1,
): Record<string, TensorData> {
  return Object.fromEntries(
    Object.entries(shapes).map(([name, shape]) => [name, randomTensor(random, shape, scale)]),
  );
}

export const LAYOUTS: [about: string, shapes: Record<string, number[]>][] = [
  ["one weight", { targetEmbedding: [2, 2] }],
  ["a layer of two weights", { "decoderNorm.gain": [3], "decoderNorm.bias": [3] }],
  [
    "layers whose weights differ in size",
    {
      "encoderLayers.0.feedForward.expand.weight": [2, 4],
      "decoderLayers.1.selfNorm.gain": [2],
      "encoderLayers.0.selfNorm.gain": [2],
      "decoderLayers.10.selfNorm.gain": [3],
    },
  ],
];

/** A patient with each fault, in no fixed order. The answer's process is told only their seeds. */
export function ward(random: Random): Case<{ seed: number }>[] {
  const seedWith = (fault: Fault): number => {
    const seed = randomInteger(random, 1, 1e9);
    return patients.faultOf(seed) === fault ? seed : seedWith(fault);
  };
  return shuffled(patients.FAULTS, random).map((fault) => ({
    about: fault === "none" ? "a healthy patient" : `a patient whose fault is "${fault}"`,
    input: { seed: seedWith(fault) },
  }));
}
