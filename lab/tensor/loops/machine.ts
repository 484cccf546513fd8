// What the kernels of this folder need of a backend: the compiled loops, and tensors whose memory those can reach.
import { tf, type Tensor } from "../kernels/tfjs";

export const FLOAT = 4;
export const SCRATCH_BYTES = 2 ** 20;
export const CACHE_LINE = 64;

/** See loops.as for the arguments. */
export type Loops = Record<"multiply" | "combine" | "reduce" | "softmax", (...numbers: number[]) => void>;

export interface Machine {
  /** The name under which TensorFlow.js knows the backend. */
  backend: string;
  loops: Loops;
  /** For each thread that may share a product, the address of `SCRATCH_BYTES` that were zero at first. */
  scratchBuffers: number[];
  /** Puts these numbers where a loop can read them, until the next call, and gives their address. */
  table(numbers: number[]): number;
  /** A tensor that holds whatever its memory held before. */
  make(shape: number[], dtype: tf.DataType): tf.TensorInfo;
  /** Forgets the numbers past those of this shape. */
  shrink(x: tf.TensorInfo): void;
  addressOf(x: tf.TensorInfo): number;
  /** A tensor's numbers, in place. The view may die when another tensor is made. */
  view(x: tf.TensorInfo): Float32Array;
}

export const machines = new Map<string, Machine>();

/** Copies a tensor's numbers into an array that is used again and again, since a new one of many MB is slow to fill. */
export function copyInto(array: Float32Array, x: Tensor): Float32Array {
  array.set(machines.get(tf.getBackend())?.view(x) ?? x.dataSync());
  return array;
}

/**
 * `x.dataSync()` for megabytes that are read at every step and soon dropped. V8 answers each 64 MB of new buffers with a
 * full garbage collection, which took a sixth of a search's time. Shared ones it doesn't count, and frees as soon.
 */
export function readBriefly(x: Tensor): Float32Array {
  if (tf.getBackend() !== "native") return x.dataSync() as Float32Array;
  return copyInto(new Float32Array(new SharedArrayBuffer(FLOAT * x.size)), x);
}
