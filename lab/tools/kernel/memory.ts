// A loop that fills the memory ends the whole process, with no error that could be caught. So it is stopped just
// before that. If the kernel dies all the same, it has left a note for the next one.
import fs from "node:fs";
import v8 from "node:v8";
import vm from "node:vm";
import { explainError } from "../../classroom/cells/execute";
import { findingEndlessLoop } from "../../classroom/cells/still-running";
import { sha256 } from "../../shared/hash";
import { homePath } from "../../shared/node/paths";
import { remove, writeAtomic } from "../../shared/node/write";
import { placesOf } from "./failures";

const MB = 2 ** 20;
/** A cell that has taken less than this is not to blame. */
const GROWTH = 100 * MB;
/** V8 dies when an array outgrows 1 GB, however much is free, and an array grows by half at a time. */
const LARGE_OBJECTS = 680 * MB;

class OutOfMemory extends Error {
  override name = "OutOfMemory";
}

export interface MemoryWatch {
  /** For every turn of a cell's code. It measures only after a tick, and throws if memory is about to run out. */
  onTurn(): void;
  /** Call it before each cell. Gives what the kernel before this one was doing, if it died while taking memory. */
  start(): string | undefined;
  /** Call it when a cell has ended, or the kernel is told to. */
  end(): void;
}

/** What the heap holds, in all and in large arrays and strings. */
function heapNow(): { used: number; large: number } {
  const spaces = v8.getHeapSpaceStatistics();
  const sizeOf = (some: typeof spaces): number => some.reduce((sum, it) => sum + it.space_used_size, 0);
  return {
    used: sizeOf(spaces),
    large: sizeOf(spaces.filter((it) => it.space_name.includes("large_object"))),
  };
}

const HEAP = 0.75 * v8.getHeapStatistics().heap_size_limit;

function collectGarbage(): void {
  v8.setFlagsFromString("--expose-gc");
  vm.runInNewContext("gc()");
}

/** The other thread sets `tick[0]` ten times a second. Jupyter keeps the `connectionFile` when it restarts a kernel. */
export function watchMemory(tick: Int32Array, connectionFile: string): MemoryWatch {
  const note = homePath("last-run", `${sha256(connectionFile, 16)}.txt`);
  /** The least that was in use during this cell, since the garbage of earlier ones may be collected in it. */
  const least = { rss: 0, used: 0 };
  /** What the heap held when its garbage was last collected here. */
  let alive = 0;
  let noted = 0;
  let findLoop: (() => void) | undefined;

  function leaveNote(taken: number): void {
    noted = taken;
    const places = placesOf(explainError(new Error()).frames);
    const text = `The last kernel ended while a cell was running that had taken ${Math.round(taken / MB)} MB. If memory ran out, look here for a loop that never ends:`;
    if (places.length > 0) attempt(() => writeAtomic(note, [text, ...places].join("\n")));
  }

  function measure(): void {
    tick[0] = 0;
    const rss = process.memoryUsage.rss();
    least.rss = Math.min(least.rss, rss);
    if (rss - least.rss > noted + GROWTH) leaveNote(rss - least.rss);

    const seeming = heapNow();
    least.used = Math.min(least.used, seeming.used);
    alive = Math.min(alive, seeming.used);
    if (seeming.used < alive + GROWTH || (seeming.used < HEAP && seeming.large < LARGE_OBJECTS)) return;
    collectGarbage();
    const { used, large } = heapNow();
    alive = used;
    const taken = used - least.used;
    // A large array that an earlier cell has left is no danger, unless this one makes it grow.
    if (!(used > HEAP && taken > GROWTH) && !(large > LARGE_OBJECTS && taken > LARGE_OBJECTS / 3)) return;
    const message = `Your code was stopped, since it has taken ${Math.round(taken / MB)} MB and memory is about to run out. Does this loop ever end?`;
    findLoop ??= findingEndlessLoop(() => new OutOfMemory(message));
  }

  function onTurn(): void {
    if (tick[0] !== 0) measure();
    if (!findLoop) return;
    const listen = findLoop;
    findLoop = undefined; // for good, if it throws
    listen();
    findLoop = listen;
  }

  function end(): void {
    findLoop = undefined;
    attempt(() => remove(note));
  }

  function start(): string | undefined {
    least.rss = process.memoryUsage.rss();
    least.used = alive = heapNow().used;
    noted = 0;
    return attempt(() => fs.readFileSync(note, "utf8"));
  }

  return { onTurn, start, end };
}

/** There is mostly no note, and a home folder may be read-only. Neither should stop a cell. */
function attempt<Value>(work: () => Value): Value | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
