// The loops as WebAssembly, working on the backend's own memory.
import type { BackendWasm } from "@tensorflow/tfjs-backend-wasm";
import { UserError } from "../../shared/errors";
import { tf } from "../kernels/tfjs";
import { CACHE_LINE, SCRATCH_BYTES, type Loops, type Machine } from "../loops/machine";
import { FUSED, PLAIN } from "./loops.compiled";

/** What we use of the backend's compiled module. */
interface Emscripten {
  asm: { memory: WebAssembly.Memory };
  _malloc(bytes: number): number;
}

/** When memory is full, `_malloc` gives the address 0. tfjs would write there, over every other tensor. */
function throwWhenFull(wasm: Emscripten): void {
  const { _malloc } = wasm;
  wasm._malloc = (bytes) => {
    const address = bytes < 2 ** 32 ? _malloc(bytes) : 0;
    if (address !== 0) return address;
    throw new UserError(
      `The wasm backend is out of memory: it has 4 GB at most, ${Math.round(tf.memory().numBytes / 2 ** 20)} MB are in tensors, and ${Math.ceil(bytes / 2 ** 20)} MB more were needed. ` +
        "Free the tensors that a loop makes with tf.tidy, or use smaller ones. In a notebook, restart the kernel first.",
    );
  };
}

export function wasmMachine(): Machine {
  const backend = tf.findBackend("wasm") as BackendWasm;
  const { asm, _malloc } = backend.wasm as unknown as Emscripten;
  const builds = [FUSED, PLAIN].map((text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)));
  const module = new WebAssembly.Module(builds.find((bytes) => WebAssembly.validate(bytes))!);
  const [scratch, table] = [SCRATCH_BYTES, SCRATCH_BYTES / 16].map(
    (bytes) => CACHE_LINE * Math.ceil((_malloc(bytes + CACHE_LINE) >>> 0) / CACHE_LINE),
  );
  // Only now, since Emscripten replaces `_malloc` at its first call.
  throwWhenFull(backend.wasm as unknown as Emscripten);
  new Uint8Array(asm.memory.buffer, scratch, SCRATCH_BYTES).fill(0);
  let numbers = new Float64Array();
  return {
    backend: "wasm",
    loops: new WebAssembly.Instance(module, { env: { memory: asm.memory, log: Math.log } })
      .exports as unknown as Loops,
    scratchBuffers: [scratch],
    table(values) {
      if (numbers.length === 0) numbers = new Float64Array(asm.memory.buffer, table); // memory has grown
      numbers.set(values);
      return table;
    },
    make: (shape, dtype) => backend.makeOutput(shape, dtype),
    shrink: ({ dataId, shape }) => (backend.dataIdMap.get(dataId).shape = shape),
    addressOf: (x) => backend.getMemoryOffset(x.dataId),
    view: (x) => backend.typedArrayFromHeap(x) as Float32Array,
  };
}
