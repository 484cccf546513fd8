// Makes Node the host of the portable core. Every program's entry file imports this first.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { inspect } from "node:util";
import v8 from "node:v8";
import vm from "node:vm";
import { host, type Host } from "../host";
import { readBytes, streamBytes } from "./bytes";
import { cudaBackend } from "./cuda-loader";
import { webGpu } from "./dawn";
import { startDecoding } from "./encoding";
import { lockFolder } from "./lock";
import { nativeLoops } from "./native-loops";
import { findPackage, notebookRequire, packagePath } from "./paths";
import { spawn } from "./spawn";
import { append, refuseInput, remove, rename, writeAtomic } from "./write";

// These are flags of Node 20's engine.
if (process.versions.node.startsWith("20.")) {
  v8.setFlagsFromString("--experimental-wasm-relaxed-simd"); // WebAssembly's fused multiply-add
  // By default a third of a grader's or a kernel's time goes to optimizing functions that are soon done with.
  v8.setFlagsFromString("--interrupt-budget=1000000");
}

Object.assign(host, {
  ...{ path, packagePath, readBytes, streamBytes, startDecoding, inspect, nativeLoops, cudaBackend, webGpu },
  env: process.env,
  kindOf: (file) => (fs.existsSync(file) ? (fs.statSync(file).isDirectory() ? "folder" : "file") : undefined),
  list: (folder) => (host.kindOf(folder) === "folder" ? fs.readdirSync(folder).sort() : []),
  findPackage,
  versionOf: (file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs,
  realPath: (file) => fs.realpathSync(file),
  write: writeAtomic,
  ...{ append, rename, remove, refuseInput },
  lock: async (folder) => lockFolder(folder),
  cores: os.availableParallelism(),
  spawn: (data) => spawn(packagePath("dist/lab/cli/thread.js"), data),
  terminal: () => (process.stderr.isTTY && process.env.TERM !== "dumb" ? process.stderr : undefined),
  require: (id, folder = __dirname) => notebookRequire(folder)(id),
  resolve: (id) => require.resolve(id),
  evaluate: (javascript, filename) => vm.runInThisContext(javascript, { filename, displayErrors: false }),
} satisfies Host);
