// The safetensors format: an 8-byte length, a JSON header of that length, then the numbers.
import { concatBytes, createView, utf8ToBytes } from "@noble/hashes/utils.js";
import { UserError } from "../shared/errors";

/** Named arrays of numbers, which need no backend. */
export type Arrays = Record<string, { shape: number[]; values: Float32Array }>;

const MAX_HEADER_BYTES = 10_000_000;
export const BYTES = { F32: 4, F16: 2, BF16: 2 };
export type Precision = keyof typeof BYTES;

/** The value of each 16-bit pattern of IEEE half precision. */
function halfTable(): Float32Array {
  return new Float32Array(2 ** 16).map((_, bits) => {
    const exponent = (bits >> 10) & 31;
    const fraction = (bits & 1023) / 1024;
    const finite = exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15);
    return (bits >> 15 ? -1 : 1) * (exponent < 31 ? finite : fraction ? NaN : Infinity);
  });
}

function toHalf(value: number): number {
  const size = Math.min(Math.abs(value), 65_504);
  const exponent = Math.max(Math.floor(Math.log2(size)), -14);
  // A fraction that rounds up to 2 carries into the exponent, as it should.
  return (value < 0 ? 0x8000 : 0) | (((exponent + 14) << 10) + Math.round(size * 2 ** (10 - exponent)));
}

export function encodeSafetensors(arrays: Arrays, dtype: "F32" | "F16" = "F32"): Uint8Array {
  const header: Record<string, object> = {};
  let offset = 0;
  const parts = Object.entries(arrays).map(([name, { shape, values }]) => {
    const stored = dtype === "F16" ? Uint16Array.from(values, toHalf) : values;
    header[name] = { dtype, shape, data_offsets: [offset, (offset += stored.byteLength)] };
    return new Uint8Array(stored.buffer, stored.byteOffset, stored.byteLength);
  });
  const json = utf8ToBytes(JSON.stringify(header));
  const padding = utf8ToBytes(" ".repeat(-json.length & 7));
  const length = new Uint8Array(BigUint64Array.of(BigInt(json.length + padding.length)).buffer);
  return concatBytes(length, json, padding, ...parts);
}

export function readHeader(
  bytes: Uint8Array,
  damaged: (why: string) => Error,
): { header: object; data: Uint8Array } {
  const textOf = (start: number, end: number): string => new TextDecoder().decode(bytes.subarray(start, end));
  if (textOf(0, 23) === "version https://git-lfs") throw damaged("it is a Git LFS pointer");
  const length = bytes.length < 8 ? Infinity : Number(createView(bytes).getBigUint64(0, true));
  if (length > Math.min(MAX_HEADER_BYTES, bytes.length - 8))
    throw damaged("it is cut short, or no safetensors file");
  try {
    return { header: { ...JSON.parse(textOf(8, 8 + length)) }, data: bytes.subarray(8 + length) };
  } catch {
    throw damaged("its header isn't JSON");
  }
}

/** Reads a file that must hold exactly these shapes, with finite values. `name` is the file's, for messages. */
export function decodeSafetensors(bytes: Uint8Array, shapes: Record<string, number[]>, name: string): Arrays {
  const damaged = (why: string): Error =>
    new UserError(`${name} is damaged: ${why}. Restore it from a copy.`);
  const { header, data } = readHeader(bytes, damaged);
  const entries = new Map(Object.entries(header));
  entries.delete("__metadata__");
  const extra = [...entries.keys()].find((key) => !Object.hasOwn(shapes, key));
  if (extra !== undefined)
    throw damaged(`it holds ${JSON.stringify(extra.slice(0, 80))}, which config.json has no place for`);

  let unread = data.length; // overlapping entries must not make a small file fill the memory
  const arrays: Arrays = {};
  for (const [key, shape] of Object.entries(shapes)) {
    const entry = entries.get(key);
    if (!entry) throw damaged(`it lacks ${key}, which config.json asks for`);
    if (JSON.stringify(entry.shape) !== JSON.stringify(shape)) {
      throw damaged(`${key} has shape ${JSON.stringify(entry.shape)}, and config.json asks for [${shape}]`);
    }
    if (entry.dtype !== "F32" && entry.dtype !== "F16") throw damaged(`${key} is neither F32 nor F16`);
    const size = shape.reduce((a, b) => a * b, BYTES[entry.dtype as "F32" | "F16"]);
    const [start, end] = Array.isArray(entry.data_offsets) ? entry.data_offsets : [];
    const isInFile = Number.isInteger(start) && start >= 0 && end === start + size && end <= data.length;
    if (!isInFile || (unread -= size) < 0) throw damaged(`it is cut short at ${key}`);
    const values = toFloats(data.subarray(start, end), entry.dtype);
    if (!allFinite(values)) throw damaged(`${key} holds NaN or infinity`);
    arrays[key] = { shape, values };
  }
  return arrays;
}

const tables: Partial<Record<Precision, Float32Array>> = {};

export function toFloats(bytes: Uint8Array, precision: Precision): Float32Array {
  const aligned = new Uint8Array(bytes).buffer;
  if (precision === "F32") return new Float32Array(aligned);
  // A bfloat16 is the upper half of a float32.
  const table = (tables[precision] ??=
    precision === "F16"
      ? halfTable()
      : new Float32Array(new Uint32Array(2 ** 16).map((_, bits) => bits << 16).buffer));
  const bits = new Uint16Array(aligned);
  const values = new Float32Array(bits.length);
  for (let i = 0; i < bits.length; i++) values[i] = table[bits[i]];
  return values;
}

export function allFinite(values: Float32Array): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}
