// The backend would fetch its module from beside a script. It is in the bundle instead.
import { setWasmPaths } from "@tensorflow/tfjs-backend-wasm";
import { tf } from "../../../tensor";

// eslint-disable-next-line @typescript-eslint/no-require-imports -- the bundler makes this the file's bytes
const bytes = require("@tensorflow/tfjs-backend-wasm/dist/tfjs-backend-wasm-simd.wasm");
const address = URL.createObjectURL(new Blob([bytes], { type: "application/wasm" }));
setWasmPaths(
  Object.fromEntries(
    ["", "-simd", "-threaded-simd"].map((kind) => [`tfjs-backend-wasm${kind}.wasm`, address]),
  ),
);
tf.env().set("WASM_HAS_MULTITHREAD_SUPPORT", false);
