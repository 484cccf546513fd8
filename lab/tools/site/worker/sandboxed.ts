// The worker in which saved answers run, for the home page and for Hand in.
import "./wasm";
import { answerRequest, type Place } from "../../../classroom/sandbox/requests";
import type { RunnerRequest } from "../../../classroom/sandbox/runner";
import type { Fault } from "../../../classroom/sandbox/sandbox";
import { useBackend } from "../../../tensor";
import { requirePackage } from "./packages";
import type { Functions } from "./serve";

const ENDLESS: Fault = { fault: "time", detail: "did not finish in the time allowed" };

export async function startSandboxed(): Promise<Functions> {
  await useBackend("wasm");
  requirePackage("mtlab");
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
    ready() {},
    async request({ message, turns }: { message: RunnerRequest; turns: number }) {
      turnsLeft = turns;
      const value = await answerRequest(message, place);
      return turnsLeft < 0 ? ENDLESS : { value };
    },
  };
}
