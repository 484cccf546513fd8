// Moves values between an answer's world, which has tensors, and a probe's, which has plain data only.
import type { TensorData } from "../probe/exercise";
import { tf, type Tensor } from "../../tensor";

const MAX_DEPTH = 40;
const MAX_RANK = 16;
const MAX_VALUES = 2_000_000;

/** Strict, since an answer may return any object that looks a little like one. */
export function isTensorData(value: unknown): value is TensorData {
  const { dtype, shape, values } = (value ?? {}) as Partial<TensorData>;
  if (typeof dtype !== "string" || !Array.isArray(shape) || !Array.isArray(values)) return false;
  const fits =
    shape.every((length) => Number.isInteger(length) && length >= 0) &&
    tf.util.sizeFromShape(shape) === values.length;
  return fits && shape.length <= MAX_RANK && values.every((item) => typeof item === "number");
}

/** A deep copy with a real tensor for each `TensorData`. The tensors are added to `made`. */
export function toLive(value: unknown, made: Tensor[] = []): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (isTensorData(value)) {
    made.push(tf.tensor(value.values, value.shape, value.dtype));
    return made.at(-1);
  }
  if (ArrayBuffer.isView(value)) return (value as Float32Array).slice();
  const live = (item: unknown): unknown => toLive(item, made);
  if (Array.isArray(value)) return value.map(live);
  if (value instanceof Set) return new Set([...value].map(live));
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [live(key), live(item)]));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, live(item)]));
}

/** A deep copy of whatever an answer returned, as plain data. The tensors that it held are added to `found`. */
export function toPlain(root: unknown, found = new Set<Tensor>()): unknown {
  let budget = MAX_VALUES;
  const spend = (count: number): void => {
    if ((budget -= count) < 0) throw new Error("The result is far larger than any right one.");
  };
  const plain = (value: unknown, depth: number): unknown => {
    if (depth > MAX_DEPTH) throw new Error("The result contains itself, or is nested without end.");
    spend(1);
    if (typeof value === "function") return "[a function]";
    if (typeof value === "bigint" || typeof value === "symbol")
      return `[the ${typeof value} ${String(value)}]`;
    if (typeof value !== "object" || value === null) return value;
    if (value instanceof Promise) {
      value.catch(() => {});
      return "[a promise]";
    }
    if (value instanceof tf.Tensor) {
      spend(value.size);
      found.add(value);
      return { dtype: value.dtype, shape: value.shape.map(Number), values: Array.from(value.dataSync()) };
    }
    const inner = (item: unknown): unknown => plain(item, depth + 1);
    if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value as unknown[], inner);
    if (value instanceof Set) return new Set([...value].map(inner));
    if (value instanceof Map) return new Map([...value].map(([key, item]) => [inner(key), inner(item)]));
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item)]));
  };
  return plain(root, 0);
}

/** Whether two results of `toPlain` are exactly the same, down to the order of a Map. */
export function isIdentical(a: unknown, b: unknown): boolean {
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return Object.is(a, b);
  const [one, other] = [a, b].map((it) =>
    Array.isArray(it) ? it : it instanceof Map || it instanceof Set ? [...it] : Object.entries(it),
  );
  return one.length === other.length && one.every((item, i) => isIdentical(item, other[i]));
}
