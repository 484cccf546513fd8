// The memory of the native backend. Fresh memory is slow, since the system must zero it, so freed blocks are used again.
import type { NativeLoops } from "../../shared/host";
import { CACHE_LINE } from "../loops/machine";

export interface Block {
  buffer: ArrayBuffer;
  /** Where its first cache line starts, in the buffer and in memory. */
  offset: number;
  address: number;
  /** It holds 2 to the power of this many bytes. */
  sizeClass: number;
  /** Whether it has lain unused since the last sweep. */
  isIdle: boolean;
}

export interface Pool {
  take(bytes: number): Block;
  giveBack(block: Block): void;
}

const MILLISECONDS_BETWEEN_SWEEPS = 2000;

export function createPool({ addressOf, release }: NativeLoops["addon"]): Pool {
  /** By size. The latest is used first, since it is still in the cache. */
  const freeLists = Array.from({ length: 64 }, (): Block[] => []);

  /** Returns to the system what no one has needed since the last time. */
  function sweep(): void {
    for (const list of freeLists) {
      const idle = list.splice(0, list.findLastIndex((block) => block.isIdle) + 1);
      for (const { buffer } of idle) release(buffer);
      for (const block of list) block.isIdle = true;
    }
  }
  setInterval(sweep, MILLISECONDS_BETWEEN_SWEEPS).unref();

  return {
    take(bytes) {
      const sizeClass = 32 - Math.clz32(Math.max(bytes, CACHE_LINE) - 1);
      // Batches differ in size. Rather than keep a set of blocks for each, let larger ones replace smaller ones.
      const block = freeLists[sizeClass].pop() ?? freeLists[sizeClass + 1].pop();
      if (block) return block;
      const smaller = freeLists[sizeClass - 1].pop();
      if (smaller) release(smaller.buffer);
      const buffer = new ArrayBuffer(Math.max(bytes, 2 ** sizeClass) + 2 * CACHE_LINE); // a loop may read a vector too far
      const start = addressOf(buffer);
      const offset = CACHE_LINE - (start % CACHE_LINE);
      return { buffer, offset, address: start + offset, sizeClass, isIdle: false };
    },
    giveBack(block) {
      block.isIdle = false;
      freeLists[block.sizeClass].push(block);
    },
  };
}
