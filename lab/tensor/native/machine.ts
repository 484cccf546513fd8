// The loops as native code. Their tensors live in blocks of ours, and are copied for any operation that TensorFlow does.
import type { NativeLoops } from "../../shared/host";
import { tf } from "../kernels/tfjs";
import { CACHE_LINE, SCRATCH_BYTES, type Loops, type Machine } from "../loops/machine";
import type { NativeBackend } from "./calls";

interface Block {
  buffer: ArrayBuffer;
  /** Where its first cache line starts, in the buffer and in memory. */
  offset: number;
  address: number;
  /** It holds 2 to the power of this many bytes. */
  sizeClass: number;
}

/** The package's record of a tensor's data, which is in `values` or under TensorFlow's `id`, or else in our `block`. */
interface Data {
  shape: number[];
  dtype: number;
  id: number;
  values: tf.TypedArray | null;
  refCount: number;
  block?: Block;
}

const ARRAYS = { float32: Float32Array, int32: Int32Array, bool: Uint8Array };

export function nativeMachine(backend: NativeBackend, { addon, threads }: NativeLoops): Machine {
  const { binding } = backend;
  const tensorMap = backend.tensorMap as tf.DataStorage<Data>;
  /** Freed blocks, by size. The latest is used first, since it is still in the cache. */
  const freeList = Array.from({ length: 64 }, (): Block[] => []);

  function take(bytes: number): Block {
    const sizeClass = Math.ceil(Math.log2(Math.max(bytes, CACHE_LINE)));
    // Batches differ in size. Rather than keep a set of blocks for each, let larger ones replace smaller ones.
    const block = freeList[sizeClass].pop() ?? freeList[sizeClass + 1].pop();
    if (block) return block;
    freeList[sizeClass - 1].pop();
    const buffer = new ArrayBuffer(2 ** sizeClass + 2 * CACHE_LINE); // a loop may read a vector too far
    const start = addon.addressOf(buffer);
    const offset = CACHE_LINE - (start % CACHE_LINE);
    return { buffer, offset, address: start + offset, sizeClass };
  }

  const typeOf = ({ dtype }: Data): keyof typeof ARRAYS =>
    dtype === binding.TF_FLOAT ? "float32" : dtype === binding.TF_BOOL ? "bool" : "int32";
  const numbersOf = (data: Data, { buffer, offset }: Block): Float32Array =>
    new ARRAYS[typeOf(data)](buffer, offset, tf.util.sizeFromShape(data.shape)) as Float32Array;

  const readSync = backend.readSync.bind(backend);
  const disposeData = backend.disposeData.bind(backend);
  const idsOf = backend.getInputTensorIds.bind(backend);

  function blockOf({ dataId }: tf.TensorInfo): Block {
    const data = tensorMap.get(dataId);
    if (data.block) return data.block;
    const values = readSync(dataId) as Float32Array;
    data.block = take(4 * values.length);
    numbersOf(data, data.block).set(values);
    if (data.id >= 0) binding.deleteTensor(data.id);
    data.id = -1;
    data.values = null;
    return data.block;
  }

  backend.readSync = (dataId) => {
    const data = tensorMap.has(dataId) ? tensorMap.get(dataId) : undefined;
    return data?.block ? numbersOf(data, data.block).slice() : readSync(dataId);
  };
  backend.disposeData = (dataId, force) => {
    const data = tensorMap.has(dataId) ? tensorMap.get(dataId) : undefined;
    if (!data?.block) return disposeData(dataId, force);
    if (--data.refCount > 0 && !force) return false;
    freeList[data.block.sizeClass].push(data.block);
    tensorMap.delete(dataId);
    return true;
  };
  // TensorFlow knows neither our blocks nor our reshapes. The copies that it gets last until its next operation.
  const copies: number[] = [];
  backend.getInputTensorIds = (tensors) => {
    for (const id of copies.splice(0)) binding.deleteTensor(id);
    return tensors.map((x) => {
      const data = x.dataId && tensorMap.get(x.dataId);
      if (!data || (!data.block && tf.util.arraysEqual(data.shape, x.shape))) return idsOf([x])[0];
      return copies[copies.push(binding.createTensor(x.shape, data.dtype, backend.readSync(x.dataId))) - 1];
    });
  };

  // The scratch buffers lie after the table in its block, so holding the table keeps their memory too.
  const table = take((1 + threads) * SCRATCH_BYTES);
  const numbers = new Float64Array(table.buffer, table.offset, SCRATCH_BYTES / 8);
  return {
    backend: "tensorflow",
    loops: addon as unknown as Loops,
    scratchBuffers: Array.from({ length: threads }, (_, i) => table.address + (1 + i) * SCRATCH_BYTES),
    table: (values) => (numbers.set(values), table.address),
    make(shape, dtype) {
      const dataId = {};
      const block = take(4 * tf.util.sizeFromShape(shape));
      const type = backend.getDTypeInteger(dtype);
      tensorMap.set(dataId, { shape, dtype: type, id: -1, values: null, refCount: 1, block });
      return { dataId, shape, dtype };
    },
    addressOf: (x) => blockOf(x).address,
    view: (x) => numbersOf(tensorMap.get(x.dataId), blockOf(x)),
  };
}
