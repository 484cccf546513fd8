// Plain data as a student reads it in a message.
import type { TensorData } from "../probe/exercise";
import { host, INSPECT } from "../../shared/host";
import { isTensorData } from "./values";

const MAX_SHOWN_VALUES = 48;
const MAX_CHARACTERS = 1500;

export function showNumber(value: number): string {
  return String(Number.isInteger(value) || !Number.isFinite(value) ? value : Number(value.toPrecision(5)));
}

export function showShape(shape: number[]): string {
  return `[${shape.join(", ")}]`;
}

function showTensor({ dtype, shape, values }: TensorData): string {
  const heading = `${dtype} ${showShape(shape)}`;
  if (values.length > MAX_SHOWN_VALUES || values.length === 0) return heading;
  let items = values.map((value) => (dtype === "bool" ? String(value !== 0) : showNumber(value)));
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    const [parts, length] = [items, shape[axis]];
    const separator = axis === shape.length - 1 ? ", " : `,\n${" ".repeat(axis + 1)}`;
    const group = (i: number): string => `[${parts.slice(i * length, (i + 1) * length).join(separator)}]`;
    items = Array.from({ length: parts.length / length }, (_, i) => group(i));
  }
  return `${heading}${items[0].includes("\n") ? "\n" : " = "}${items[0]}`;
}

function printable(value: unknown): unknown {
  const printedAs = (text: string): object => ({ [INSPECT]: () => text });
  if (typeof value === "number") return Number(showNumber(value));
  if (typeof value !== "object" || value === null || value instanceof Set) return value;
  if (isTensorData(value)) return printedAs(showTensor(value));
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value as unknown[], printable);
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [key, printable(item)]));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, printable(item)]));
}

/** Large tensors show their shape alone, and long text is cut at `limit` characters. */
export function show(value: unknown, limit = MAX_CHARACTERS): string {
  const text = host.inspect(printable(value), {
    depth: 4,
    breakLength: 100,
    maxArrayLength: 30,
    maxStringLength: 200,
  });
  return text.length > limit ? `${text.slice(0, limit)}…` : text;
}
