// The WebAssembly backend, with the kernels that it lacks, gets wrong or runs slowly.
import "@tensorflow/tfjs-backend-wasm";
import { registerPortableKernels, setComposite } from "../kernels/portable";
import { tf, type Tensors } from "../kernels/tfjs";
import { registerLoopKernels } from "../loops";
import { stockKernel, takeOver, type Machine } from "../loops/machine";
import { einsum } from "./einsum";
import { wasmMachine } from "./machine";

/** The stock reductions leave the result of reducing nothing unwritten, so it would differ from run to run. */
function mendEmptyReductions({ view }: Machine): void {
  const ofNothing = { Sum: 0, Mean: NaN, Prod: 1, Max: -Infinity, Min: Infinity, All: 1, Any: 0 };
  for (const [name, value] of Object.entries(ofNothing)) {
    const stock = stockKernel("wasm", name);
    takeOver("wasm", (x) => x.size === 0)(name, (inputs, attrs: object) => {
      const result = stock(inputs, attrs);
      view(result).fill(value);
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

export async function loadWasm(): Promise<void> {
  if (!(await tf.setBackend("wasm"))) throw new Error("The WebAssembly backend didn't start.");
  const machine = wasmMachine();
  registerPortableKernels("wasm");
  mendEmptyReductions(machine);
  mendStridedSlice();
  setComposite("wasm", "Einsum", einsum);
  registerLoopKernels(machine);
}
