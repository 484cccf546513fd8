// The worker in which saved answers run, for the home page and for Hand in.
import "./wasm";
import { answerRequest, type Place } from "../../../classroom/sandbox/requests";
import type { RunnerRequest } from "../../../classroom/sandbox/runner";
import type { Fault } from "../../../classroom/sandbox/sandbox";
import { useBackend } from "../../../tensor";
import { requirePackage } from "./packages";
import type { Functions } from "./serve";

/**
 * A worker that runs out of memory takes the whole tab with it, and can't see that coming. So a loop that fills an
 * array for ever is stopped by the number of its turns, for each second that it is allowed.
 */
const TURNS_A_SECOND = 2e6;
const ENDLESS: Fault = { fault: "time", detail: "did not finish in the time allowed" };

export async function startSandboxed(): Promise<Functions> {
  await useBackend("wasm");
  requirePackage("mtlab");
  const startSeconds = performance.now() / 1000;
  for (const name of ["log", "info", "debug", "warn", "error", "table", "dir"] as const)
    console[name] = () => {};
  // An error in a timer is no more than output.
  addEventListener("error", (event) => event.preventDefault());

  let turnsLeft = 0;
  const place: Place = {
    loadPackage: requirePackage,
    loadSupplied: () => ({}), // a site has no reference
    onTurn() {
      if (--turnsLeft < 0) throw new RangeError(ENDLESS.detail);
    },
  };
  return {
    startSeconds: () => startSeconds,
    async request({ message, seconds }: { message: RunnerRequest; seconds: number }) {
      turnsLeft = seconds * TURNS_A_SECOND;
      const value = await answerRequest(message, place);
      return turnsLeft < 0 ? ENDLESS : { value };
    },
  };
}
