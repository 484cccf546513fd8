// JSON for plain data that JSON alone would spoil: NaN, infinities, undefined, maps, sets and typed arrays.
// Each becomes `{ "$": kind, "of": contents }`.

const TYPED_ARRAYS = { Float32Array, Float64Array, Int32Array, Uint8Array, Uint16Array, Uint32Array };

/** A value that `JSON.stringify` keeps whole. */
export function pack(value: unknown): unknown {
  if (value === undefined) return { $: "undefined" };
  if (typeof value === "number" && !Number.isFinite(value)) return { $: "number", of: String(value) };
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return Array.from(value, pack);
  if (value instanceof Map) return { $: "Map", of: [...value].map(pack) };
  if (value instanceof Set) return { $: "Set", of: [...value].map(pack) };
  if (ArrayBuffer.isView(value))
    return { $: value.constructor.name, of: Array.from(value as Float32Array, pack) };
  const entries = Object.entries(value).map(([key, item]) => [key, pack(item)]);
  return "$" in value ? { $: "object", of: entries } : Object.fromEntries(entries);
}

/** The inverse of `pack`. It throws on anything that `pack` doesn't write. */
function unpack(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(unpack);
  if (!("$" in value))
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, unpack(item)]));
  const { $: kind, of } = value as { $: string; of: unknown[] };
  if (kind === "undefined") return undefined;
  if (kind === "number") return Number(of);
  const items = of.map(unpack);
  if (kind === "Map") return new Map(items as [unknown, unknown][]);
  if (kind === "Set") return new Set(items);
  if (kind === "object") return Object.fromEntries(items as [string, unknown][]);
  if (Object.hasOwn(TYPED_ARRAYS, kind)) return new TYPED_ARRAYS[kind as "Float32Array"](items as number[]);
  throw new Error(`Cannot unpack a value of kind ${kind}.`);
}

export function toWire(value: unknown): string {
  return JSON.stringify(pack(value));
}

export function fromWire(text: string): unknown {
  return unpack(JSON.parse(text));
}
