// What a page and its workers say to each other.
import type { ToCells, ToJupyter } from "../kernel/messages";

/** Where a worker sees the student's files, and the kit's. */
export const [WORK, KIT] = ["/course", "/node_modules/mtlab"];

/** Where a worker sees the files that every published page has. */
export const PAGE_SHELL = `${KIT}/page-shell`;

/** A file's bytes, or the address to fetch them from when they are first read. */
export type Content = Uint8Array | string;

/** By path. `undefined` stands for a file that is gone. */
export type Changes = Map<string, Content | undefined>;

/** What a worker is for: running a notebook's cells, checking their types, the home page, or a chore such as packing the zip. */
export type Role = "cells" | "types" | "home" | "sandbox" | "chores" | "thread" | "live";

export interface Start {
  /** The address of boot.js, and the program that it runs. */
  boot: string;
  program: Blob;
  role: Role;
  /** The notebook's folder. */
  folder: string;
  files: Changes;
  /** What the role needs besides. */
  data?: unknown;
}

/** Calls a function of the worker's role, once it has taken in `files`. */
export interface Call {
  id: number;
  name: string;
  argument?: unknown;
  files?: Changes;
}

export type FromWorker =
  | { type: "reply"; id: number; result?: unknown; error?: string }
  | { type: "files"; changes: Changes }
  | ToJupyter;

export type Run = Extract<ToCells, { type: "run" }>;

/** kit/index.json. */
export interface Index {
  version: number;
  /** Changes with every release. */
  release: string;
  /** Addresses of packed files. */
  program: string;
  types: string;
  notebooks: string;
  /** The address of each file that a worker may read. */
  files: Record<string, string>;
  /** What to fetch for use offline. */
  offline: string[];
}

export interface Remote {
  /** Fails if the function throws, or if the worker has ended. */
  call<Result>(name: string, argument?: unknown, files?: Changes): Promise<Result>;
  end(): void;
}

export function startWorker(start: Start, listen: (message: FromWorker) => void = () => {}): Remote {
  const worker = new Worker(start.boot);
  const waiting = new Map<number, { resolve(result: never): void; reject(error: Error): void }>();
  let [calls, ended] = [0, undefined as Error | undefined];
  function end(why: string): void {
    worker.terminate();
    ended ??= new Error(why);
    waiting.forEach(({ reject }) => reject(ended as Error));
  }
  worker.onerror = ({ message }) =>
    end(message ?? "A part of the course could not be loaded. Reload the page when you are online.");
  worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
    if (data.type !== "reply") return listen(data);
    const call = waiting.get(data.id);
    waiting.delete(data.id);
    if (data.error === undefined) call?.resolve(data.result as never);
    else call?.reject(new Error(data.error));
  };
  worker.postMessage(start);
  return {
    call: (name, argument, files) =>
      new Promise((resolve, reject) => {
        if (ended) return reject(ended);
        waiting.set(++calls, { resolve, reject });
        worker.postMessage({ id: calls, name, argument, files } satisfies Call);
      }),
    end: () => end("it was stopped"),
  };
}

export async function fetchOrFail(address: string, options?: RequestInit): Promise<Response> {
  const response = await fetch(address, options).catch(() => undefined);
  if (response?.ok) return response;
  throw new Error(`${address} could not be loaded. Check your connection, and reload the page.`);
}

/** Many servers compress nothing, so the large files are gzipped beforehand. */
export async function fetchPacked(address: string): Promise<Blob> {
  const { body } = await fetchOrFail(address);
  const blob = await new Response(body?.pipeThrough(new DecompressionStream("gzip"))).blob();
  return blob.slice(0, blob.size, "text/javascript");
}
