// Calls of TensorFlow's operations, with less around each than the package's own kernels have.
import { setKernel, type Tensor, type tf } from "../kernels/tfjs";

/** TensorFlow's side of a tensor. */
export interface Handle {
  id: number;
  shape: number[];
  dtype: number;
}
type Attribute = { name: string; type: number; value: unknown };

/** The part of the package's backend that we use. */
export interface NativeBackend extends tf.KernelBackend {
  isUsingGpuDevice: boolean;
  binding: Record<"TF_ATTR_TYPE" | "TF_ATTR_BOOL" | "TF_FLOAT" | "TF_BOOL", number> & {
    createTensor(shape: number[], dtype: number, values: unknown): number;
    deleteTensor(id: number): void;
    executeOp(name: string, attributes: Attribute[], inputs: number[], outputs: number): Handle[];
  };
  tensorMap: tf.DataStorage<unknown>;
  getDTypeInteger(dtype: tf.DataType): number;
  getInputTensorIds(tensors: tf.TensorInfo[]): number[];
  createOutputTensor(handle: Handle): Tensor;
}

export interface NativeCalls {
  type(name: string, value: number): Attribute;
  flag(name: string, value: boolean): Attribute;
  idOf(x: Tensor): number;
  /** The id of a constant vector. */
  integers(values: number[]): number;
  call(name: string, inputs: number[], attributes?: Attribute[]): Handle;
  /** Calls an operation on an intermediate result, and frees that. */
  chain(first: Handle, name: string, more: number[], attributes?: Attribute[]): Handle;
  /** Registers a kernel. */
  kernel<Inputs, Attrs>(name: string, compute: (inputs: Inputs, attrs: Attrs) => Handle): void;
}

/** TensorFlow's numbers for these types. */
export const FLOAT32 = 1;
export const INT32 = 3;
export const BFLOAT16 = 14;
const MAX_CONSTANTS = 10_000;

export function nativeCalls(backend: NativeBackend): NativeCalls {
  const { binding } = backend;
  const type = (name: string, value: number): Attribute => ({ name, type: binding.TF_ATTR_TYPE, value });
  const flag = (name: string, value: boolean): Attribute => ({ name, type: binding.TF_ATTR_BOOL, value });
  const idOf = (x: Tensor): number => backend.getInputTensorIds([x])[0];

  // TensorFlow infers an operation's type attributes from its inputs, so most calls pass none.
  const call = (name: string, inputs: number[], attributes: Attribute[] = []): Handle =>
    binding.executeOp(name, attributes, inputs, 1)[0];
  const chain = (first: Handle, name: string, more: number[], attributes?: Attribute[]): Handle => {
    try {
      return call(name, [first.id, ...more], attributes);
    } finally {
      binding.deleteTensor(first.id);
    }
  };
  const kernel = <Inputs, Attrs>(name: string, compute: (inputs: Inputs, attrs: Attrs) => Handle): void =>
    setKernel("tensorflow", name, (inputs: Inputs, attrs: Attrs) =>
      backend.createOutputTensor(compute(inputs, attrs)),
    );

  // Shapes and axes are tensors to TensorFlow. Making one costs more than a reshape, so they are kept.
  const constants = new Map<string, number>();
  const integers = (values: number[]): number => {
    const key = values.join();
    const id = constants.get(key) ?? binding.createTensor([values.length], INT32, Int32Array.from(values));
    constants.delete(key);
    constants.set(key, id);
    if (constants.size > MAX_CONSTANTS) {
      const [[oldest, oldestId]] = constants;
      binding.deleteTensor(oldestId);
      constants.delete(oldest);
    }
    return id;
  };

  return { type, flag, idOf, integers, call, chain, kernel };
}
