// Stands in for classroom/sandbox/sandbox.ts. Saved answers run in a worker of their own, which is ended if they
// take too long. It has none of the student's files, and what it writes is dropped.
import { messageOf } from "../../../shared/errors";
import type { Outcome, Sandbox } from "../../../classroom/sandbox/sandbox";
import { startWorker } from "../protocol";
import { start } from "./files";

/** A browser tells no processor time, so the clock counts, and nothing is stretched for a busy machine. */
export const MAX_STRETCH = 1;

export async function startSandbox(): Promise<Sandbox> {
  const { call, end } = startWorker({ ...start, role: "sandbox" });
  const startSeconds = await call<number>("startSeconds");
  function request<Value>(message: unknown, seconds: number): Promise<Outcome<Value>> {
    const began = performance.now();
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        resolve({ fault: "time", detail: "did not finish in the time allowed" });
        end();
      }, 1000 * seconds);
      call<Outcome<Value>>("request", { message, seconds })
        .then(
          (outcome) => resolve({ ...outcome, seconds: (performance.now() - began) / 1000 }),
          (error: unknown) => resolve({ fault: "thrown", detail: messageOf(error) }),
        )
        .finally(() => clearTimeout(timer));
    });
  }
  return { request, startSeconds, stop: async () => end() };
}
