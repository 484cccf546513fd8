// What TensorFlow.js asks of a backend: to store, read and free the numbers of tensors. Ours lie in a pool.
import { storageFor } from "../kernels/engine";
import { tf } from "../kernels/tfjs";
import type { Block, Pool } from "./pool";

type Values = ReturnType<tf.KernelBackend["readSync"]>;

interface Data {
  dtype: tf.DataType;
  size: number;
  refCount: number;
  block: Block;
  /** A tensor of strings keeps them here. */
  text?: Values;
}

const ARRAYS = { float32: Float32Array, complex64: Float32Array, int32: Int32Array, bool: Uint8Array };

export class NativeBackend extends tf.KernelBackend {
  readonly data = storageFor<Data>(this);

  constructor(readonly pool: Pool) {
    super();
  }

  /** Room for `size` numbers, which holds whatever it held before. */
  allocate(size: number, dtype: tf.DataType, dataId = {}, refCount = 1): object {
    this.data.set(dataId, { dtype, size, refCount, block: this.pool.take(4 * size), text: undefined });
    return dataId;
  }

  view(dataId: object, size = this.data.get(dataId).size): Float32Array {
    const { dtype, block } = this.data.get(dataId);
    return new ARRAYS[dtype as "float32"](block.buffer, block.offset, size);
  }

  override move(dataId: object, values: Values, _: number[], dtype: tf.DataType, refCount: number): void {
    this.allocate(values.length, dtype, dataId, refCount);
    if (dtype === "string") this.data.get(dataId).text = values;
    else this.view(dataId).set(values as Float32Array);
  }

  override write(values: Values, shape: number[], dtype: tf.DataType): object {
    const dataId = {};
    this.move(dataId, values, shape, dtype, 1);
    return dataId;
  }

  override disposeData(dataId: object, force = false): boolean {
    if (!this.data.has(dataId)) return true;
    const data = this.data.get(dataId);
    if (--data.refCount > 0 && !force) return false;
    this.pool.giveBack(data.block);
    this.data.delete(dataId);
    return true;
  }

  override readSync = (dataId: object): Values => this.data.get(dataId).text ?? this.view(dataId).slice();
  override read = async (dataId: object): Promise<Values> => this.readSync(dataId);
  override incRef = (dataId: object): void => void this.data.get(dataId).refCount++;
  override refCount = (dataId: object): number =>
    this.data.has(dataId) ? this.data.get(dataId).refCount : 0;
  override numDataIds = (): number => this.data.numDataIds();
  override memory = (): { unreliable: boolean } => ({ unreliable: false });
  override floatPrecision = (): 32 => 32;
  override timerAvailable = (): boolean => false;

  override async time(work: () => void): Promise<tf.BackendTimingInfo> {
    const start = performance.now();
    work();
    return { kernelMs: performance.now() - start };
  }
}
