// The weights that this lesson's probes share.
import type { Random } from "mtlab";
import { randomTensor, type TensorData } from "mtlab/authoring";

export type NamedData = Record<string, TensorData>;

export const ONE_MATRIX = { "query.weight": [3, 2] };
export const SMALL_MODEL = {
  targetEmbedding: [5, 3],
  "expand.weight": [3, 4],
  "expand.bias": [4],
  "contract.weight": [4, 3],
  "norm.gain": [3],
};

export function drawNamed(random: Random, shapes: Record<string, number[]>): NamedData {
  return Object.fromEntries(
    Object.entries(shapes).map(([name, shape]) => [name, randomTensor(random, shape)]),
  );
}
