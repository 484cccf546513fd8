// The WebAssembly backend, with the kernels that it lacks, gets wrong or runs slowly.
import "@tensorflow/tfjs-backend-wasm";
import { registerPortableKernels, setComposite } from "../kernels/portable";
import { setKernel, tf, type Tensors } from "../kernels/tfjs";
import { registerLoopKernels } from "../loops";
import { stockKernel, type Machine } from "../loops/machine";
import { einsum } from "./einsum";
import { wasmMachine } from "./machine";

/** The stock reductions leave the result of reducing nothing unwritten, so it would differ from run to run. */
function mendEmptyReductions({ view }: Machine): void {
  const ofNothing = { Sum: 0, Mean: NaN, Prod: 1, Max: -Infinity, Min: Infinity, All: 1, Any: 0 };
  for (const [name, value] of Object.entries(ofNothing)) {
    const stock = stockKernel("wasm", name);
    setKernel("wasm", name, ({ x }: Tensors, attrs: object) => {
      const result = stock({ x }, attrs);
      if (x.size === 0) view(result).fill(value);
      return result;
    });
  }
}

/** The stock strided slice calls its result float32, whatever the bytes in it are. */
function mendStridedSlice(): void {
  const stock = stockKernel("wasm", "StridedSlice");
  setComposite("wasm", "StridedSlice", ({ x }: Tensors, attrs: tf.NamedAttrMap) => {
    const sliced = stock({ x: x.toFloat() }, attrs);
    return tf.engine().makeTensorFromTensorInfo(sliced).cast(x.dtype);
  });
}

/** Given an axis twice, the stock transpose writes outside its result and corrupts the heap. */
function guardTranspose(): void {
  const stock = stockKernel("wasm", "Transpose");
  setKernel("wasm", "Transpose", (inputs: Tensors, { perm }: tf.TransposeAttrs) => {
    if (new Set(perm).size < perm.length)
      throw new Error(`transpose: [${perm.join(", ")}] must list every axis once.`);
    return stock(inputs, { perm });
  });
}

export async function loadWasm(): Promise<void> {
  if (!(await tf.setBackend("wasm"))) throw new Error("The WebAssembly backend didn't start.");
  const machine = wasmMachine();
  registerPortableKernels("wasm");
  mendEmptyReductions(machine);
  mendStridedSlice();
  guardTranspose();
  setComposite("wasm", "Einsum", einsum);
  registerLoopKernels(machine);
}
