// Seeded inputs for probes, as plain data, and the few operations on it that properties need.
import { randomInteger, randomNormal, type Random } from "../../shared/random";
import { PAD, UNK } from "../../text/tokenizer/special";
import type { TensorData } from "./exercise";

const sizeOf = (shape: number[]): number => shape.reduce((size, length) => size * length, 1);

/** A tensor whose element at each index is `valueAt(index)`. */
export function tensorOf(
  shape: number[],
  valueAt: (index: number[]) => number | boolean,
  dtype: TensorData["dtype"] = "float32",
): TensorData {
  const values = Array.from({ length: sizeOf(shape) }, (_, flat) => Number(valueAt(indexOf(shape, flat))));
  return { dtype, shape, values };
}

/** The index, one number for each axis, of the element at a row-major position. */
export function indexOf(shape: number[], flat: number): number[] {
  return shape.map((length, axis) => Math.floor(flat / sizeOf(shape.slice(axis + 1))) % length);
}

/** One element. An axis of length 1 broadcasts, and so do leading axes that the tensor lacks. */
export function at({ shape, values }: TensorData, index: number[]): number {
  const own = index.slice(index.length - shape.length);
  return values[shape.reduce((flat, length, axis) => flat * length + (length === 1 ? 0 : own[axis]), 0)];
}

/** A copy with each element replaced by `change(value, index)`. */
export function mapTensor(x: TensorData, change: (value: number, index: number[]) => number): TensorData {
  return { ...x, values: x.values.map((value, flat) => change(value, indexOf(x.shape, flat))) };
}

/** The given positions along one axis, in the given order: a slice, or a permutation. */
export function take(x: TensorData, axis: number, positions: number[]): TensorData {
  const shape = x.shape.with(axis, positions.length);
  return tensorOf(shape, (index) => at(x, index.with(axis, positions[index[axis]])), x.dtype);
}

/** 0, 1, …, count − 1 */
export function upTo(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i);
}

/** Normal values with two decimals, so that a small input is easy to read in a message. */
export function randomTensor(random: Random, shape: number[], scale = 1): TensorData {
  return tensorOf(shape, () => Math.round(randomNormal(random) * scale * 100) / 100 || 0.01);
}

/** Ids [B, S] of ordinary tokens, one row for each length, filled with `PAD`. */
export function randomIds(random: Random, lengths: number[], vocabSize: number): TensorData {
  const shape = [lengths.length, Math.max(...lengths)];
  return tensorOf(
    shape,
    ([b, s]) => (s < lengths[b] ? randomInteger(random, UNK + 1, vocabSize - 1) : PAD),
    "int32",
  );
}

/** Bool [B, 1, 1, S] for sentences of these lengths. */
export function maskOfLengths(lengths: number[]): TensorData {
  return tensorOf([lengths.length, 1, 1, Math.max(...lengths)], ([b, , , s]) => s < lengths[b], "bool");
}

/** Bool [T, T] that hides the future. */
export function maskOfPast(length: number): TensorData {
  return tensorOf([length, length], ([query, key]) => key <= query, "bool");
}

export interface DenseData {
  weight: TensorData;
  bias: TensorData;
}

export function randomDense(random: Random, from: number, to: number): DenseData {
  return { weight: randomTensor(random, [from, to], from ** -0.5), bias: randomTensor(random, [to], 0.5) };
}

export function randomAttention(
  random: Random,
  width: number,
): Record<"query" | "key" | "value" | "output", DenseData> {
  const [query, key, value, output] = upTo(4).map(() => randomDense(random, width, width));
  return { query, key, value, output };
}
