// The worker that runs a notebook's cells.
import "./wasm";
import { format } from "node:util";
import { Interrupted } from "../../../classroom/cells/current";
import { runtimeFailure } from "../../kernel/failures";
import type { ToJupyter } from "../../kernel/messages";
import { startSession } from "../../kernel/session";
import type { Run } from "../protocol";
import { start } from "./files";
import { requirePackage } from "./packages";
import { type Functions, tell } from "./serve";

const STREAMS = {
  log: "stdout",
  info: "stdout",
  debug: "stdout",
  dir: "stdout",
  table: "stdout",
  warn: "stderr",
  error: "stderr",
} as const;

function redirectPrinting(send: (message: ToJupyter) => void): void {
  for (const [method, name] of Object.entries(STREAMS))
    Object.assign(console, {
      [method]: (...args: unknown[]) => send({ type: "stream", name, text: `${format(...args)}\n` }),
    });
}

function report(event: Event, error: unknown): void {
  event.preventDefault(); // or the page would take the worker for broken
  if (!(error instanceof Interrupted)) console.error(runtimeFailure(error).traceback.join("\n"));
}

/** A lesson times its code with this. A browser tells no processor time, so here it is the clock's. */
function cpuUsage({ user = 0 }: Partial<NodeJS.CpuUsage> = {}): NodeJS.CpuUsage {
  return { user: 1000 * performance.now() - user, system: 0 };
}

export function startCells(): Functions {
  Object.assign(globalThis, { process: { env: {}, cpuUsage } });
  let isStopping = false;
  function stopIfInterrupted(): void {
    if (isStopping) throw new Interrupted("You stopped this cell.");
  }
  const runStoppably = (_: number, cell: () => Promise<unknown>): Promise<unknown> =>
    cell().finally(() => (isStopping = false));
  const session = startSession({
    folder: start.folder,
    toJupyter: tell,
    redirectPrinting,
    stopIfInterrupted,
    runStoppably,
  });
  requirePackage("mtlab"); // while the student reads the lesson
  addEventListener("error", (event) => report(event, event.error));
  addEventListener("unhandledrejection", (event) => report(event, event.reason));
  return {
    run: ({ cell, count }: Run) => ((isStopping = false), session.run(cell, count)),
    refused: session.refused,
    // Only a cell that waits for something, as training does between its steps, gets to hear this.
    interrupt: () => ((isStopping = true), session.clearIntervals()),
  };
}
