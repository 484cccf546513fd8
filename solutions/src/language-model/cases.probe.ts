// Language models small enough to read, with every weight random and every size different.
import type { LanguageModel, Random, Tensor } from "mtlab";
import { buildLanguageModel, mapTensor, randomTensor, tensorOf, type TensorData } from "mtlab/authoring";

/** `T` with plain data wherever it has a tensor. */
export type AsData<T> = T extends Tensor
  ? TensorData
  : T extends object
    ? { [Key in keyof T]: AsData<T[Key]> }
    : T;

export const VOCAB_SIZE = 7;

export interface Sizes {
  heads: number;
  keyHeads: number;
  layers: number;
}

/** Its ε and its base are far from the usual ones, so that a number written into an answer shows. */
export function smallModel(random: Random, sizes: Sizes): AsData<LanguageModel> {
  const shape = {
    vocabSize: VOCAB_SIZE,
    embedDim: 5,
    hiddenDim: 3,
    headWidth: 4,
    isTied: false,
    rotaryBase: 30,
    epsilon: 0.1,
  };
  const draw = (name: string, size: number[]): TensorData => {
    const noise = randomTensor(random, size, name.endsWith(".weight") ? size[0] ** -0.5 : 0.5);
    return name.endsWith("Gain") ? mapTensor(noise, (value) => 1 + value) : noise;
  };
  return buildLanguageModel({ ...shape, ...sizes }, draw) as unknown as AsData<LanguageModel>;
}

/** Keys and values [B, G, P, W]. */
export function drawPast(random: Random, shape: number[]): Record<"keys" | "values", TensorData> {
  return { keys: randomTensor(random, shape), values: randomTensor(random, shape) };
}

/** Bool [T, P + T]: each new token sees the past and itself. */
export function maskAfter(past: number, length: number): TensorData {
  return tensorOf([length, past + length], ([query, key]) => key <= past + query, "bool");
}
