// The weights in a published model's files: safetensors, or PyTorch's own format in its zipped and its older form.
import { unzipSync } from "fflate";
import { UserError } from "../../shared/errors";
import { host } from "../../shared/host";
import { printable } from "../../shared/terminal";
import { MAX_MODEL_BYTES } from "../../storage/model-files";
import { allFinite, BYTES, readHeader, toFloats, type Precision } from "../../tensor/safetensors";
import { unpickle, type Unpickling } from "./pickle";

/** A weight that is not decoded until it is wanted. */
interface Stored {
  shape: number[];
  /** In row-major order. It may throw anything if the file is damaged. */
  read(): Float32Array;
}

export interface PublishedWeights {
  has(name: string): boolean;
  /** The values of a weight, which must have this shape. */
  read(name: string, shape: number[]): Float32Array;
  /** A file may store tied tables under any of their names. This gives the first that it has. No adapter applies. */
  readTied(names: string[], shape: number[]): Float32Array;
  /** The tensors that nothing has asked for. */
  unread(): string[];
}

const sizeOf = (shape: number[]): number => shape.reduce((size, length) => size * length, 1);
const STORAGES = new Map<string, string>([
  ["torch.FloatStorage", "F32"],
  ["torch.HalfStorage", "F16"],
  ["torch.BFloat16Storage", "BF16"],
]);

function decode(type: string, bytes: Uint8Array): Float32Array {
  if (Object.hasOwn(BYTES, type)) return toFloats(bytes, type as Precision);
  throw new UserError(
    `its numbers are of the type ${printable(type)}, and mtlab reads floats of 16 and 32 bits`,
  );
}

function readSafetensors(bytes: Uint8Array): [string, Stored][] {
  const { header, data } = readHeader(bytes, (why) => new UserError(why));
  return Object.entries(header).flatMap(([name, { dtype, shape, data_offsets: span }]) =>
    span
      ? [[name, { shape, read: () => decode(dtype, data.subarray(span[0], span[1])) }] as [string, Stored]]
      : [],
  );
}

/** A tensor is a view of a storage: it may begin anywhere in it, and be transposed. */
function gatherView(storage: Float32Array, offset: number, shape: number[], strides: number[]): Float32Array {
  const values = new Float32Array(sizeOf(shape));
  const columns = shape.at(-1) ?? 1;
  const rowStride = strides.at(-2) ?? 0;
  const columnStride = strides.at(-1) ?? 0;
  for (let i = 0, start = offset; i < values.length; start += rowStride)
    for (let column = 0; column < columns; column++) values[i++] = storage[start + column * columnStride];
  return values;
}

function readPyTorch(bytes: Uint8Array): [string, Stored][] {
  const storages = new Map<string, Uint8Array>();
  const types = new Map<string, string>();
  const callable: Record<string, unknown> = {
    "collections.OrderedDict": () => new Map(),
    "torch._utils._rebuild_parameter": (tensor: Stored) => tensor,
    "torch._utils._rebuild_tensor_v2": (
      key: string,
      offset: number,
      shape: number[],
      strides: number[],
    ): Stored => ({
      shape,
      read: () => gatherView(decode(types.get(key)!, storages.get(key)!), offset, shape, strides),
    }),
  };
  const rules: Unpickling = {
    known(name) {
      if (Object.hasOwn(callable, name)) return callable[name];
      if (/^torch\.\w+Storage$/.test(name)) return STORAGES.get(name) ?? name;
      throw new UserError(
        `it asks to run ${printable(name.slice(0, 80))}, and mtlab runs nothing from a model's files`,
      );
    },
    outside: ([, type, key]) => (types.set(key as string, type as string), key),
  };

  if (String.fromCharCode(bytes[0], bytes[1]) === "PK") {
    let bytesLeft = MAX_MODEL_BYTES;
    const entries = Object.entries(
      unzipSync(bytes, { filter: (entry) => (bytesLeft -= entry.originalSize) >= 0 }),
    );
    for (const [name, data] of entries) storages.set(name.replace(/^[^/]*\/(data\/)?/, ""), data);
    return [...(unpickle(storages.get("data.pkl")!, 0, rules)[0] as Map<string, Stored>)];
  }
  // The older form: three pickles about the format, the weights, the storages' names, and each storage after its length.
  const pickles: unknown[] = [];
  let at = 0;
  while (pickles.length < 5) [pickles[pickles.length], at] = unpickle(bytes, at, rules);
  for (const key of pickles[4] as string[]) {
    const count = Number(new DataView(bytes.buffer, bytes.byteOffset + at, 8).getBigUint64(0, true));
    const type = types.get(key)!;
    const size = BYTES[type as Precision] ?? (/Long|Double/.test(type) ? 8 : /Int/.test(type) ? 4 : 1);
    storages.set(key, bytes.subarray(at + 8, (at += 8 + count * size)));
  }
  return [...(pickles[3] as Map<string, Stored>)];
}

function withFileErrors<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new UserError(
      `${file} can't be used: ${error instanceof UserError ? error.message : "it is damaged or cut short"}.`,
    );
  }
}

/** What Transformers and PEFT add to a weight's name, depending on the class that saved it. */
const WRAPPERS = /^(base_model\.model\.)?(model\.)?|\.base_layer(?=\.)/g;

export function openWeights(files: string[], config: string = "config.json"): PublishedWeights {
  const all = new Map<string, Stored & { file: string }>();
  for (const file of files) {
    const bytes = host.readBytes(file, MAX_MODEL_BYTES);
    withFileErrors(file, () => {
      if (new TextDecoder().decode(bytes.subarray(0, 23)) === "version https://git-lfs")
        throw new UserError("it is only a Git LFS pointer. Run `git lfs pull`");
      for (const [name, stored] of (file.endsWith(".bin") ? readPyTorch : readSafetensors)(bytes))
        all.set(name.replace(WRAPPERS, ""), { ...stored, file });
    });
  }
  const unread = new Set(all.keys());

  function readTied(names: string[], shape: number[]): Float32Array {
    const name = names.find((candidate) => all.has(candidate));
    const stored = all.get(name ?? "");
    for (const each of names) unread.delete(each);
    return withFileErrors(stored?.file ?? files[0], () => {
      if (!stored) throw new UserError(`it lacks ${names[0]}, which ${config} asks for`);
      if (String(stored.shape) !== String(shape))
        throw new UserError(`${name} has the shape [${stored.shape}], and ${config} asks for [${shape}]`);
      const values = stored.read();
      if (values.length !== sizeOf(shape) || !allFinite(values))
        throw new UserError(`it is damaged or cut short at ${name}`);
      return values;
    });
  }
  return {
    has: (name) => all.has(name),
    read: (name, shape) => readTied([name], shape),
    readTied,
    unread: () => [...unread],
  };
}
