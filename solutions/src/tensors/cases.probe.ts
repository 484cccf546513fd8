// Inputs that several of lesson 1's probes share.
import type { Random, Tensor } from "mtlab";
import { mapTensor, randomInteger, randomTensor, type Case, type TensorData } from "mtlab/authoring";

/** Batches [B, T, D]. In the cube a wrong axis gives wrong numbers, where elsewhere it gives an error. */
export function batchCases(random: Random): Case<{ x: TensorData }>[] {
  return [
    [2, 3, 4],
    [2, 2, 2],
    [1, 3, 2],
    [3, 1, 2],
    [randomInteger(random, 2, 3), randomInteger(random, 4, 5), randomInteger(random, 6, 7)],
  ].map((shape) => ({ about: `shape [${shape.join(", ")}]`, input: { x: randomTensor(random, shape) } }));
}

/** A loss that is lowest at `bottom`, with a steepness of its own for each weight. */
export interface Bowl<Values> {
  bottom: Values;
  steepness: Values;
}

export function randomBowl(random: Random, shape: number[]): Bowl<TensorData> {
  return {
    bottom: mapTensor(randomTensor(random, shape), (value) => value + 5),
    steepness: mapTensor(randomTensor(random, shape), () => randomInteger(random, 3, 9) / 10),
  };
}

export function lossOf({ bottom, steepness }: Bowl<Tensor>): (weights: Tensor) => Tensor {
  return (weights) => weights.sub(bottom).square().mul(steepness).sum();
}
