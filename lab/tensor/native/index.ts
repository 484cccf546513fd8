// The native backend: our loops, compiled for this processor. What they don't do is left to TensorFlow.js's JavaScript.
import { host, type NativeLoops } from "../../shared/host";
import { inPlainJavaScript, PLAIN_KERNELS } from "../kernels/plain";
import { registerPortableKernels } from "../kernels/portable";
import { registerRules } from "../kernels/rules";
import { setKernel, tf } from "../kernels/tfjs";
import { registerLoopKernels } from "../loops";
import { SCRATCH_BYTES, type Machine } from "../loops/machine";
import { NativeBackend } from "./backend";
import { createPool } from "./pool";

export function nativeMachine(backend: NativeBackend, { addon, threads }: NativeLoops): Machine {
  // The scratch buffers lie after the table in its block, so holding the table keeps their memory too.
  const table = backend.pool.take((1 + threads) * SCRATCH_BYTES);
  const numbers = new Float64Array(table.buffer, table.offset, ((1 + threads) * SCRATCH_BYTES) / 8).fill(0);
  return {
    backend: "native",
    loops: addon as unknown as Machine["loops"],
    scratchBuffers: Array.from({ length: threads }, (_, i) => table.address + (1 + i) * SCRATCH_BYTES),
    table: (values) => (numbers.set(values), table.address),
    make: (shape, dtype) => ({ dataId: backend.allocate(tf.util.sizeFromShape(shape), dtype), shape, dtype }),
    shrink: ({ dataId, shape }) => (backend.data.get(dataId).size = tf.util.sizeFromShape(shape)),
    addressOf: (x) => backend.data.get(x.dataId).block.address,
    view: (x) => backend.view(x.dataId, tf.util.sizeFromShape(x.shape)),
  };
}

export function loadNative(): void {
  const loops = host.nativeLoops();
  const backend = new NativeBackend(createPool(loops.addon));
  tf.registerBackend("native", () => backend);
  for (const name of PLAIN_KERNELS.keys()) setKernel("native", name, inPlainJavaScript(name));
  registerPortableKernels("native");
  registerLoopKernels(nativeMachine(backend, loops));
  registerRules("native");
}
