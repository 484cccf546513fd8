// All that the portable core needs of the machine. A program installs one host before it imports the core.

/** A path, `"-"` for standard input, or a stream, which may have a name for messages. */
export type Input = string | (AsyncIterable<Uint8Array | string> & { name?: string });

/** Turns a file's bytes into text, piece by piece. */
export interface TextDecoding {
  /** The text so far. A character that `bytes` leaves unfinished comes with the next piece. */
  write(bytes: Uint8Array, isLast: boolean): string;
  /** Known once some text has come. Plain ASCII counts as UTF-8. */
  format(): { encoding: string; bom: boolean };
}

export interface Lock {
  renew(): void;
  release(): void;
}

export interface NativeLoops {
  addon: { addressOf(buffer: ArrayBuffer): number; release(buffer: ArrayBuffer): void; hasBfloat16: boolean };
  /** How many cores one product may use. */
  threads: number;
}

export interface Host {
  env: Record<string, string | undefined>;
  path: Record<"join" | "resolve" | "relative" | "dirname" | "basename", (...parts: string[]) => string>;
  packagePath(...parts: string[]): string;
  kindOf(path: string): "file" | "folder" | undefined;
  /** Changes whenever the file does. */
  versionOf(file: string): number | undefined;
  /** The one name of a file that exists, whatever links lead to it. */
  realPath(file: string): string;
  /** The names in a folder, sorted. What is no folder holds none. */
  list(folder: string): string[];
  readBytes(file: string, maxBytes?: number): Uint8Array;
  streamBytes(input: Input, maxBytes?: number): AsyncIterable<Uint8Array>;
  startDecoding(name: string, encoding?: string): TextDecoding;
  /** Writes the whole file or none of it, and makes its folder. */
  write(file: string, data: string | Uint8Array): void;
  append(file: string, data: string | Uint8Array): void;
  rename(from: string, to: string): void;
  remove(path: string): void;
  /** Throws if the running command reads this file, which must therefore stay. */
  refuseInput(file: string): void;
  /** Keeps other runs out of a folder. It fails if one is in there. */
  lock(folder: string): Promise<Lock>;
  cores: number;
  /** Starts a thread, which `prepareThread` sets up with `data`. `ask` fails if the thread has ended. */
  spawn(data: object): {
    ask(message: unknown, moved: ArrayBuffer[]): Promise<unknown>;
    stop(): Promise<unknown>;
  };
  /** Where a progress bar can be drawn, if anywhere. */
  terminal(): { columns?: number; write(text: string): unknown } | undefined;
  /** Loads a package as a notebook in `folder` would, or with no folder as mtlab itself does. */
  require(id: string, folder?: string): unknown;
  /** The folder of the package that `id` names or lies in, as seen from `folder` or else from mtlab. */
  findPackage(id: string, folder?: string): string | undefined;
  /** The main file of a package that mtlab depends on. */
  resolve(id: string): string;
  /** The value of a JavaScript expression. Stack traces call it `filename`. */
  evaluate(javascript: string, filename: string): unknown;
  inspect(value: unknown, options?: object): string;
  /** Our loops, compiled for this processor. This and the next two throw if the part isn't set up. */
  nativeLoops(): NativeLoops;
  /** The backend of @tensorflow/tfjs-node-gpu, for this TensorFlow.js. */
  cudaBackend(tf: object): unknown;
  /** What a browser has as `navigator.gpu`. */
  webGpu(): unknown;
}

export const host = {} as Host;

/** Packages that a notebook always gets from mtlab's own installation, so that there is one tensor engine. */
export const OUR_PACKAGES = /^(mtlab|tslab|danfojs-node|@tensorflow\/[^/]+)(\/|$)/;

export const packageName = (id: string): string => /^(@[^/]+\/)?[^/]*/.exec(id)?.[0] ?? id;

/** The method by which an object tells `host.inspect` how to print it. */
export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

/** What messages call an input. */
export function nameOf(input: Input): string {
  return (typeof input === "string" ? input !== "-" && input : input.name) || "standard input";
}
