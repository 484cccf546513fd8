// Stops a cell by throwing an ordinary exception into it, so that `finally` and `tf.tidy` clean up.
// Killing the running code, as tslab does, would leave the tensor engine in the middle of an operation.
import { AsyncLocalStorage } from "node:async_hooks";
import { Interrupted } from "../../classroom/cells/current";
import type { Surroundings } from "./session";

/** How long a cell gets to end by itself, if it is waiting for something when the interrupt comes. */
const GRACE_MS = 200;

export interface Interrupts extends Pick<Surroundings, "stopIfInterrupted" | "runStoppably"> {
  /** Stops waiting for the running cell. Should it ever wake up, it throws. */
  interrupt(): void;
}

export function watchInterrupts(stopUpTo: Int32Array): Interrupts {
  const counts = new AsyncLocalStorage<number>();
  const interrupted = (): Error => new Interrupted("You stopped this cell.");
  let [unfinished, latest] = [0, 0];
  let giveUp = (): void => {};

  function stopIfInterrupted(): void {
    if (stopUpTo[0] !== 0 && (counts.getStore() ?? Infinity) <= stopUpTo[0]) throw interrupted();
  }

  function runStoppably(count: number, cell: () => Promise<unknown>): Promise<unknown> {
    latest = count;
    const stopped = Atomics.load(stopUpTo, 0);
    if (stopped >= count) return Promise.reject(interrupted());
    // A stopped cell that has ended may still have a timer, whose code must throw too.
    const mayWake = process.getActiveResourcesInfo().some((kind) => /^(Timeout|Immediate)$/.test(kind));
    if (unfinished === 0 && !mayWake) Atomics.compareExchange(stopUpTo, 0, stopped, 0); // back to the cheap test
    unfinished++;
    return new Promise((resolve, reject) => {
      giveUp = () => void (stopUpTo[0] >= count && setTimeout(() => reject(interrupted()), GRACE_MS));
      counts
        .run(count, cell)
        .finally(() => unfinished--)
        .then(resolve, reject);
    });
  }

  function interrupt(): void {
    if (stopUpTo[0] < latest) Atomics.store(stopUpTo, 0, latest);
    giveUp();
  }

  return { stopIfInterrupted, runStoppably, interrupt };
}
