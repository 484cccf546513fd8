// Plain data on one line, for someone who has to work with it by hand.
import { showNumber, showShape } from "../diagnosis/show";
import { isTensorData } from "../diagnosis/values";

/** Undefined if it is longer than `limit`, or holds something that can't be written down, such as a function. */
export function written(root: unknown, tensorsAs: "values" | "shapes", limit: number): string | undefined {
  function nested(values: unknown[], [length, ...rest]: number[]): unknown {
    const size = values.length / length;
    return length === undefined
      ? values[0]
      : Array.from({ length }, (_, i) => nested(values.slice(i * size, (i + 1) * size), rest));
  }
  function write(value: unknown): string {
    if (typeof value === "number") return showNumber(value);
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value !== "object" || value === null) return String(value);
    if (isTensorData(value)) {
      const { dtype, shape, values } = value;
      if (tensorsAs === "shapes" && dtype === "float32") return `tensor of shape ${showShape(shape)}`;
      if (values.length > limit) return " ".repeat(limit);
      return `tensor(${write(nested(dtype === "bool" ? values.map(Boolean) : values, shape))})`;
    }
    if (value instanceof Map || value instanceof Set)
      return `${value[Symbol.toStringTag]}(${write([...value])})`;
    if (Array.isArray(value) || ArrayBuffer.isView(value))
      return `[${Array.from(value as unknown[], write).join(", ")}]`;
    return `{ ${Object.entries(value)
      .map(([key, item]) => `${key}: ${write(item)}`)
      .join(", ")} }`;
  }
  const text = write(root);
  return text.length > limit || /"\[a (function|promise)]"|"disposed"/.test(text) ? undefined : text;
}
