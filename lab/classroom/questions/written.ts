// Plain data on one line, for someone who has to work with it by hand.
import { showNumber, showShape } from "../diagnosis/show";
import { isTensorData } from "../diagnosis/values";

const LEFT_OUT = Symbol();
const MAX_VALUES = 200;

function nested(values: unknown[], [length, ...rest]: number[]): unknown {
  if (length === undefined) return values[0];
  const size = values.length / length;
  return Array.from({ length }, (_, i) => nested(values.slice(i * size, (i + 1) * size), rest));
}

/** With "shapes", ids and masks still show their values. */
function write(value: unknown, tensorsAs: "values" | "shapes"): string {
  const inner = (item: unknown): string => write(item, tensorsAs);
  if (value === LEFT_OUT) return "…";
  if (typeof value === "number") return showNumber(value);
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (isTensorData(value)) {
    const { dtype, shape, values } = value;
    if (tensorsAs === "shapes" && dtype === "float32") return `tensor of shape ${showShape(shape)}`;
    if (values.length > MAX_VALUES) return `${values}`;
    return `tensor(${inner(nested(dtype === "bool" ? values.map(Boolean) : values, shape))})`;
  }
  if (value instanceof Map || value instanceof Set)
    return `${value[Symbol.toStringTag]}(${inner([...value])})`;
  if (Array.isArray(value) || ArrayBuffer.isView(value))
    return `[${Array.from(value as unknown[], inner).join(", ")}]`;
  const fields = Object.entries(value).filter(([, item]) => item !== undefined);
  return `{ ${fields.map(([key, item]) => `${key}: ${inner(item)}`).join(", ")} }`;
}

/** Undefined if it is longer than `limit`, or holds something that can't be written down, such as a function. */
export function written(root: unknown, tensorsAs: "values" | "shapes", limit: number): string | undefined {
  const text = write(root, tensorsAs);
  return text.length > limit || /"\[a (function|promise)]"|"disposed"/.test(text) ? undefined : text;
}

/** An input with as much as fits. What is left out first is numbers with fractions, and then weights altogether. */
export function outline(input: unknown, limit: number): string | undefined {
  const isWeights = (value: unknown): boolean =>
    isTensorData(value)
      ? value.dtype === "float32"
      : Object.values(value ?? {}).length > 0 &&
        typeof value === "object" &&
        Object.values(value as object).every(isWeights);
  function brief(value: unknown): unknown {
    if (typeof value !== "object" || !value || isTensorData(value)) return value;
    if (isWeights(value)) return LEFT_OUT;
    if (Array.isArray(value)) return value.map(brief);
    return value.constructor === Object
      ? Object.fromEntries(Object.entries(value).map(([key, it]) => [key, brief(it)]))
      : value;
  }
  return (
    written(input, "values", limit / 2) ??
    written(input, "shapes", limit) ??
    written(brief(input), "shapes", limit)
  );
}
