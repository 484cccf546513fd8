// Stands in for classroom/sandbox/sandbox.ts. Saved answers run in a worker of their own, which is ended if they
// take too long. It has none of the student's files, and what it writes is dropped.
import { messageOf } from "../../../shared/errors";
import { secondsHere } from "../../../classroom/sandbox/runner";
import type { Outcome, Sandbox } from "../../../classroom/sandbox/sandbox";
import { startWorker } from "../protocol";
import { start } from "./files";

/** A browser tells no processor time, so the clock counts, and nothing is stretched for a busy machine. */
export const MAX_STRETCH = 1;

/**
 * A worker that runs out of memory takes the whole tab with it, and can't see that coming. So a loop that fills an
 * array for ever is stopped by the number of its turns, for each second that it is allowed.
 */
const TURNS_A_SECOND = 1e6;
/** A worker takes about twice as long to start as a process. A device that is slower than this gets no more time. */
const SLOWEST_START_SECONDS = 3;

export async function startSandbox(): Promise<Sandbox> {
  const asked = performance.now();
  const { call, end } = startWorker({ ...start, role: "sandbox" });
  await call("ready");
  const startSeconds = Math.min((performance.now() - asked) / 1000, SLOWEST_START_SECONDS) / 2;
  function request<Value>(message: unknown, seconds: number): Promise<Outcome<Value>> {
    const began = performance.now();
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        resolve({ fault: "time", detail: "did not finish in the time allowed" });
        end();
      }, 1000 * seconds);
      call<Outcome<Value>>("request", { message, turns: (TURNS_A_SECOND * seconds) / secondsHere(1) })
        .then(
          (outcome) => resolve({ ...outcome, seconds: (performance.now() - began) / 1000 }),
          (error: unknown) => resolve({ fault: "thrown", detail: messageOf(error) }),
        )
        .finally(() => clearTimeout(timer));
    });
  }
  return { request, startSeconds, stop: async () => end() };
}
