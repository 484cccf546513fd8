// Translates many sentences on several threads. Each takes the next batch that nobody has begun, and the batches
// are the same however many threads there are, so the translations are too.
import { startProgress } from "../../shared/progress";
import { threadsFor } from "./slot-origins";
import type { Slots } from "../../translation/model/slots";
import type { Model } from "../../translation/model/types";
import { loadAnyModel } from "../../published/any-model";
import { usualThreadCount, type StartThread, type Thread } from "../../tensor/threads";
import { searchBatches, translateBatch, type SearchOptions } from "../../translation/translate/search";

export interface PoolOptions {
  start: StartThread;
  /** With the calling thread. */
  workers: number;
  /** How many batches make a thread worth starting. */
  batchesEach?: number;
}

export interface SearchJob {
  sources: number[][];
  options: Partial<SearchOptions>;
  /** Indices into `sources`. */
  batches: number[][];
  /** Shared by the threads: see `BEGUN` and `DONE`. */
  counts: Int32Array;
}

/** Translations, by the index of their source. */
type Found = [number, number[]][];

export interface Pool {
  translate(sources: number[][], options: Partial<SearchOptions>): Promise<number[][]>;
  stop(): void;
}

/** The batches begun, and the sentences done. */
const BEGUN = 0;
const DONE = 1;
/** With fewer, the work is over before another thread has loaded. */
const BATCHES_FOR_A_THREAD = 2;
/** A lesson translates a few hundred sentences again and again, and a thread must first compile its answers. */
const BATCHES_FOR_A_THREAD_LATER = 6;

/** Translates batches until none is left to begin. */
function* takeBatches(
  slots: Slots,
  model: Model,
  { sources, options, batches, counts }: SearchJob,
): Generator<Found> {
  for (let batch; (batch = batches[Atomics.add(counts, BEGUN, 1)]);) {
    const batchSources = batch.map((index) => sources[index]);
    const found = translateBatch(slots, model, batchSources, options);
    Atomics.add(counts, DONE, batch.length);
    yield batch.map((index, i) => [index, found[i]]);
  }
}

/** What a further thread does with a job. */
export function searchWork(slots: Slots, { folder }: { folder: string }): (job: SearchJob) => Found {
  const { model } = loadAnyModel(folder);
  return (job) => [...takeBatches(slots, model, job)].flat();
}

/** One thread for each core, if other threads can load these slots and share memory, which a plain web page can't. */
export async function defaultPool(slots: Slots): Promise<PoolOptions | undefined> {
  const start = globalThis.SharedArrayBuffer && (await threadsFor(slots));
  return start && { start, workers: usualThreadCount(), batchesEach: BATCHES_FOR_A_THREAD_LATER };
}

/** `model` is the one in `folder`. Threads start when there is first enough for them to do. */
export function createPool(slots: Slots, model: Model, folder: string, pool?: PoolOptions): Pool {
  const threads: Thread<SearchJob, Found>[] = [];

  function threadsToUse(batchCount: number): typeof threads {
    const wanted =
      Math.min(pool?.workers ?? 1, Math.ceil(batchCount / (pool?.batchesEach ?? BATCHES_FOR_A_THREAD))) - 1;
    while (pool && threads.length < wanted) threads.push(pool.start("translate", { folder }));
    return threads.slice(0, Math.max(wanted, 0));
  }

  return {
    async translate(sources, options) {
      // Long sentences first, so that the threads end together.
      const batches = searchBatches(model, sources, options).reverse();
      const counts = new Int32Array(new (pool ? SharedArrayBuffer : ArrayBuffer)(8));
      const job = { sources, options, batches, counts };
      const translations = new Array<number[]>(sources.length);
      const keep = (found: Found): void => found.forEach(([index, ids]) => (translations[index] = ids));
      const others = threadsToUse(batches.length).map((thread) => thread.run(job));
      const settled = Promise.allSettled(others);
      const progress = startProgress("Translating", sources.length);
      try {
        for (const found of takeBatches(slots, model, job)) {
          keep(found);
          progress.update(Atomics.load(counts, DONE));
          if (batches.length > 1) await new Promise((resolve) => setTimeout(resolve)); // lets Ctrl-C be heard
        }
      } finally {
        progress.stop();
        Atomics.store(counts, BEGUN, batches.length);
        await settled;
      }
      (await Promise.all(others)).forEach(keep);
      return translations;
    },
    stop: () => threads.splice(0).forEach((thread) => void thread.stop()),
  };
}
