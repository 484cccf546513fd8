// A worker thread that answers one message at a time.
import { once } from "node:events";
import v8 from "node:v8";
import { Worker } from "node:worker_threads";
import type { Host } from "../host";

export function spawn(file: string, workerData: object): ReturnType<Host["spawn"]> {
  // Threads trade arrays of many MB, which V8 counts against the heap's room to grow. With the little room that it
  // gives a small heap, it would collect the whole heap twice in every step of training.
  v8.setFlagsFromString("--heap-growing-percent=200");
  // Work that is worth a thread is worth optimizing early, which install-host.ts puts off for the sake of short jobs.
  if (process.versions.node.startsWith("20.")) v8.setFlagsFromString("--interrupt-budget=50000");
  // Not this process's flags: with `--input-type` or `--eval` a thread would refuse its file.
  const worker = new Worker(file, { workerData, execArgv: [] });
  const ended = new AbortController();
  worker.on("error", (error) => ended.abort(error)).on("exit", () => ended.abort("it exited"));
  worker.unref(); // it keeps the process alive only while a reply is awaited
  return {
    async ask(message, moved) {
      worker.postMessage(message, moved);
      const [reply] = await once(worker, "message", { signal: ended.signal }).catch(() =>
        Promise.reject(ended.signal.reason),
      );
      return reply;
    },
    stop: () => worker.terminate(),
  };
}
