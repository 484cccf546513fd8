// Makes a web worker the host of the portable core.
import path from "node:path";
import { inspect } from "node:util";
import { UserError } from "../../../shared/errors";
import { host, packageName, type Host, type Lock } from "../../../shared/host";
import { startDecoding } from "../../../shared/node/encoding";
import { KIT, startWorker, WORK } from "../protocol";
import {
  absolute,
  append,
  copyOf,
  kindOf,
  list,
  readBytes,
  remove,
  rename,
  start,
  versionOf,
  write,
} from "./files";
import { requirePackage } from "./packages";

const PIECE = 2 ** 16;

/** The browser holds the lock for all tabs, and lets go of it if the worker is ended. */
function lock(folder: string): Promise<Lock> {
  const name = start.boot + absolute(folder);
  return new Promise((resolve, reject) => {
    if (!navigator.locks) return resolve({ renew() {}, release() {} });
    void navigator.locks.request(name, { ifAvailable: true }, (held) =>
      held
        ? new Promise<void>((release) => resolve({ renew() {}, release }))
        : reject(
            new UserError(
              `Another run is using ${folder}, perhaps in another tab. Wait for it, or choose another folder.`,
            ),
          ),
    );
  });
}

// A cell finds only the global object's own names, and calls them as methods of its notebook, which a browser refuses.
const GLOBALS =
  "atob btoa clearInterval clearTimeout crypto fetch performance queueMicrotask setInterval setTimeout structuredClone";
for (const name of GLOBALS.split(" ")) {
  const value = Reflect.get(globalThis, name);
  Object.defineProperty(globalThis, name, { value: value?.bind?.(globalThis) ?? value, writable: true });
}

const evaluateNamed = (javascript: string, name: string): unknown =>
  (0, eval)(`${javascript}\n//# sourceURL=${name}`);
const stacksNameEval = String(evaluateNamed("new Error().stack", "named-code")).includes("named-code");

/** WebKit's stack traces give no place for evaluated code, but do for a script, whose address can end with its name. */
function evaluate(javascript: string, filename: string): unknown {
  const name = filename.replace(/\s/g, "_");
  if (stacksNameEval) return evaluateNamed(javascript, name);
  const worker = self as unknown as { importScripts(address: string): void; evaluated: unknown };
  worker.importScripts(
    `data:text/javascript;charset=utf-8,${encodeURIComponent(`self.evaluated = ${javascript}\n//${name}`)}`,
  );
  return worker.evaluated;
}

function notInBrowser(): never {
  throw new Error("a browser has only wasm and gpu");
}

Object.assign(host, {
  ...{ kindOf, versionOf, list, readBytes, startDecoding, write, append, rename, remove, lock, inspect },
  env: { MTLAB_BACKEND: "wasm" },
  path: { ...path, resolve: absolute },
  packagePath: (...parts) => path.join(KIT, ...parts),
  realPath: absolute,
  async *streamBytes(input, maxBytes) {
    if (typeof input !== "string") return yield* input as AsyncIterable<Uint8Array>;
    const bytes = readBytes(input, maxBytes);
    for (let at = 0; at < bytes.length; at += PIECE) yield bytes.subarray(at, at + PIECE);
  },
  refuseInput() {},
  cores: navigator.hardwareConcurrency,
  spawn(data) {
    const files = new Map([...start.files, ...copyOf(start.folder), ...copyOf(`${WORK}/notebooks`)]);
    const { call, end } = startWorker({ ...start, role: "thread", files, data });
    return { ask: (job) => call("work", job), stop: async () => end() };
  },
  terminal: () => undefined,
  require: requirePackage,
  findPackage: (id) => [`/node_modules/${packageName(id)}`].find(kindOf),
  resolve: (id) => `/node_modules/${id}/index.js`,
  evaluate,
  nativeLoops: notInBrowser,
  cudaBackend: notInBrowser,
  webGpu: () => (navigator as { gpu?: unknown }).gpu,
} satisfies Host);
