// The WebAssembly backend, with the kernels that it lacks, gets wrong or runs slowly.
import "@tensorflow/tfjs-backend-wasm";
import { storageFor } from "../kernels/engine";
import { registerPortableKernels } from "../kernels/portable";
import { registerRules } from "../kernels/rules";
import { tf } from "../kernels/tfjs";
import { registerLoopKernels } from "../loops";
import { wasmMachine } from "./machine";
import { registerWasmRules } from "./rules";

export async function loadWasm(): Promise<void> {
  if (!(await tf.setBackend("wasm"))) throw new Error("The WebAssembly backend didn't start.");
  Object.assign(tf.backend(), { dataIdMap: storageFor(tf.backend()) });
  const machine = wasmMachine();
  registerPortableKernels("wasm");
  registerLoopKernels(machine);
  registerWasmRules();
  registerRules("wasm");
}
