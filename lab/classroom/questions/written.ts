// Plain data on one line, for someone who has to work with it by hand.
import { showNumber, showShape } from "../diagnosis/show";
import { isTensorData } from "../diagnosis/values";

const MAX_VALUES = 200;

function nested(values: unknown[], [length, ...rest]: number[]): unknown {
  if (length === undefined) return values[0];
  const size = values.length / length;
  return Array.from({ length }, (_, i) => nested(values.slice(i * size, (i + 1) * size), rest));
}

/** With "shapes", ids and masks still show their values. */
function write(value: unknown, tensorsAs: "values" | "shapes"): string {
  const inner = (item: unknown): string => write(item, tensorsAs);
  if (typeof value === "number") return showNumber(value);
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (isTensorData(value)) {
    const { dtype, shape, values } = value;
    if (tensorsAs === "shapes" && dtype === "float32") return `tensor(shape ${showShape(shape)})`;
    if (values.length > MAX_VALUES) return `${values}`;
    return `tensor(${inner(nested(dtype === "bool" ? values.map(Boolean) : values, shape))})`;
  }
  if (value instanceof Map || value instanceof Set)
    return `${value[Symbol.toStringTag]}(${inner([...value])})`;
  if (Array.isArray(value) || ArrayBuffer.isView(value))
    return `[${Array.from(value as unknown[], inner).join(", ")}]`;
  const fields = Object.entries(value).filter(([, item]) => item !== undefined);
  return `{ ${fields.map(([key, item]) => `${/^\w+$/.test(key) ? key : inner(key)}: ${inner(item)}`).join(", ")} }`;
}

/** Undefined if it is longer than `limit`, or holds something that can't be written down, such as a function or an iterator. */
export function written(root: unknown, tensorsAs: "values" | "shapes", limit: number): string | undefined {
  const text = write(root, tensorsAs);
  return text.length > limit || /"\[a (function|promise)]"|"disposed"|undefined[,\]]|\{ +}/.test(text)
    ? undefined
    : text;
}

function isWeights(value: unknown): boolean {
  if (isTensorData(value)) return value.dtype === "float32";
  const parts = typeof value === "object" ? Object.values(value ?? {}) : [];
  return parts.length > 0 && parts.every(isWeights);
}

/** The fields of an input, and of the objects in it, without those that hold only weights. */
function withoutWeights(value: unknown, isInput = true): unknown {
  if (value?.constructor !== Object || isTensorData(value)) return value;
  const kept = Object.entries(value as object).filter(
    ([, it]) => !isWeights(it) || (isInput && isTensorData(it)),
  );
  return Object.fromEntries(kept.map(([key, it]) => [key, withoutWeights(it, false)]));
}

/** Only an input's numbers, texts and flags. Undefined if they are longer than `limit`. */
function settingsOf(input: unknown, limit: number): string | undefined {
  const plain = Object.entries(input ?? {}).filter(([, it]) => typeof it !== "object");
  const text = `{ ${[...plain.map(([name, it]) => `${name}: ${write(it, "values")}`), "…"].join(", ")} }`;
  return text.length <= limit ? text : undefined;
}

/** A test's input, with as much of it as fits. */
export const outline = (input: unknown, limit: number): string | undefined =>
  written(input, "values", limit / 3) ??
  written(input, "shapes", limit / 2) ??
  written(withoutWeights(input), "shapes", limit) ??
  settingsOf(input, limit);
