// What a copy of an answer computed, in outline: enough to choose edits that fit, and to see where it went wrong.
import { tf, type Tensor } from "../../tensor";

/** A value that keeps doubling is stopped at this many elements, long before memory runs out. */
export const MAX_SIZE = 50_000;
const MAX_FIELDS = 16;

export type Fields = Record<string, [kind: string, form?: string]>;

/** A site is one expression of the code. */
export interface Trace {
  steps: number;
  /** Those of the steps that were calls or turns of a loop. */
  turns: number;
  /** By site, the kinds of value that it had. One that never ran is absent. */
  kinds: Record<number, string[]>;
  /** By site, what tells its first value from others of that kind: an object's keys, a tensor's rank and dtype. */
  forms: Record<number, string>;
  /** By site, what can be read from its value, such as `.length`. */
  fields: Record<number, Fields>;
  /** The first site to give `NaN`, `Infinity` and each shape of tensor, and the first to change the `input`. */
  first: Record<string, number>;
  last: number;
  /** If they were asked for, the first values in their order, as plain data. */
  values: [site: number, value: unknown][];
}

export const emptyTrace = (): Trace => ({
  steps: 0,
  turns: 0,
  kinds: {},
  forms: {},
  fields: {},
  first: {},
  last: -1,
  values: [],
});

function kindOf(value: unknown): string {
  if (value === undefined || value === null) return "nothing";
  if (typeof value === "number" && Number.isFinite(value) && Math.abs(value) >= MAX_SIZE) return "huge";
  if (value instanceof tf.Tensor) return "tensor";
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return "array";
  if (value instanceof Map || value instanceof Set || value instanceof Promise)
    return value[Symbol.toStringTag];
  return typeof value;
}

function formOf(value: unknown): string {
  if (value instanceof tf.Tensor) return `${value.dtype} ${value.rank}`;
  if (Array.isArray(value)) return value.length > 0 ? kindOf(value[0]) : "";
  return kindOf(value) === "object"
    ? Object.keys(value as object)
        .slice(0, MAX_FIELDS)
        .sort()
        .join()
    : "";
}

function fieldsOf(value: unknown, kind: string): Fields {
  if (kind === "array" || kind === "string") return { ".length": ["number"] };
  if (kind === "Map" || kind === "Set") return { ".size": ["number"] };
  if (kind === "tensor")
    return Object.fromEntries((value as Tensor).shape.map((_, axis) => [`.shape[${axis}]`, ["number"]]));
  const keys = kind === "object" ? Object.keys(value as object).filter((key) => /^[a-z]\w*$/.test(key)) : [];
  if (keys.length > MAX_FIELDS) return {};
  const fields = keys.map((key) => [key, Reflect.get(value as object, key)]);
  return Object.fromEntries(fields.map(([key, field]) => [`.${key}`, [kindOf(field), formOf(field)]]));
}

export function record(trace: Trace, site: number, value: unknown): void {
  const kind = kindOf(value);
  if (!trace.kinds[site]?.includes(kind)) {
    (trace.kinds[site] ??= []).push(kind);
    trace.forms[site] ||= formOf(value);
    trace.fields[site] = { ...trace.fields[site], ...fieldsOf(value, kind) };
  }
  const tensor = value instanceof tf.Tensor && !value.isDisposed ? value : undefined;
  const numbers = (tensor?.dataSync() ?? (ArrayBuffer.isView(value) ? value : [value])) as number[];
  if (tensor) trace.first[`[${tensor.shape}]`] ??= site;
  if (numbers.some((it) => it === Infinity || it === -Infinity)) trace.first.Infinity ??= site;
  if (numbers.some(Number.isNaN)) trace.first.NaN ??= site;
}
