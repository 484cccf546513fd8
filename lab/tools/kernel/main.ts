// The kernel's launcher and its main thread, which runs the cells. Jupyter starts it with a connection file.
import "../../shared/node/install-host";
import path from "node:path";
import { Worker } from "node:worker_threads";
import { Interrupted } from "../../classroom/cells/current";
import { noteRun } from "../../classroom/notebook/last-run";
import { WINDOWS_ADDON_CURE } from "../../shared/errors";
import { runtimeFailure } from "./failures";
import { watchInterrupts } from "./interrupts";
import { watchMemory } from "./memory";
import type { ServerData, ToCells } from "./messages";
import { redirectPrinting } from "./printing";

const stopUpTo = new Int32Array(new SharedArrayBuffer(4));
const tick = new Int32Array(new SharedArrayBuffer(4));
const workerData: ServerData = { connectionFile: process.argv[2], stopUpTo, tick };
const jupyter = new Worker(path.join(__dirname, "server.js"), { workerData, stderr: true });

// What the other thread prints belongs in Jupyter's log, and not under a cell.
const log = process.stderr.write.bind(process.stderr);
jupyter.stderr.on("data", (text: Buffer) => /^unknown msg_type/.test(String(text)) || log(text));
jupyter.on("error", (error) => {
  log(`The mtlab kernel failed: ${error.stack}\n`);
  if (process.platform === "win32") log(`${WINDOWS_ADDON_CURE}\n`);
  process.exit(1);
});

const folder = process.cwd();
const interrupts = watchInterrupts(stopUpTo);
const memory = watchMemory(tick, workerData.connectionFile);
// tfjs loads here while the other thread loads the compiler.
const session = import("./session").then(({ startSession }) =>
  startSession({
    folder,
    toJupyter: (message) => jupyter.postMessage(message),
    redirectPrinting,
    runStoppably: interrupts.runStoppably,
    stopIfInterrupted() {
      interrupts.stopIfInterrupted();
      memory.onTurn();
    },
  }),
);

// An error in a timer, or in a promise that nobody awaits, must not end the kernel.
// A listener would not do: tfjs's WebAssembly module adds one that throws the error again.
void session.then(() =>
  process.setUncaughtExceptionCaptureCallback((error) => {
    if (!(error instanceof Interrupted)) console.error(runtimeFailure(error).traceback.join("\n"));
  }),
);

function interrupt(): void {
  interrupts.interrupt();
  void session.then(({ clearIntervals }) => clearIntervals());
}

jupyter.on("message", async (message: ToCells) => {
  if (message.type === "exit") {
    memory.end();
    process.exit(0);
  }
  const { run, refused } = await session;
  if (message.type === "interrupt") interrupt();
  else if (message.type === "refused") refused(message.names);
  else {
    noteRun(folder, message.notebook);
    const lastWords = memory.start();
    if (lastWords) jupyter.postMessage({ type: "stream", name: "stderr", text: `${lastWords}\n` });
    await run(message.cell, message.count);
    memory.end();
  }
});
// Our kernel.json asks for interrupts by message. Some clients send the signal all the same.
process.on("SIGINT", interrupt);
