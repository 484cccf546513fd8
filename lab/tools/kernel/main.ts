// The kernel's launcher and its main thread, which runs the cells. Jupyter starts it with a connection file.
import "../../shared/node/install-host";
import path from "node:path";
import { Worker } from "node:worker_threads";
import { Interrupted } from "../../classroom/cells/current";
import { noteRun } from "../../classroom/notebook/last-run";
import { WINDOWS_ADDON_CURE } from "../../shared/errors";
import { runtimeFailure } from "./failures";
import { watchInterrupts } from "./interrupts";
import type { ServerData, ToCells } from "./messages";
import { redirectPrinting } from "./printing";

const stopUpTo = new Int32Array(new SharedArrayBuffer(4));
const workerData: ServerData = { connectionFile: process.argv[2], stopUpTo };
const jupyter = new Worker(path.join(__dirname, "server.js"), { workerData, stderr: true });

// What the other thread prints belongs in Jupyter's log, and not under a cell.
const log = process.stderr.write.bind(process.stderr);
jupyter.stderr.on("data", (text: Buffer) => /^unknown msg_type/.test(String(text)) || log(text));
jupyter.on("error", (error) => {
  log(`The mtlab kernel failed: ${error.stack}\n`);
  if (process.platform === "win32") log(`${WINDOWS_ADDON_CURE}\n`);
  process.exit(1);
});

const [folder, { interrupt, ...interrupts }] = [process.cwd(), watchInterrupts(stopUpTo)];
// tfjs loads here while the other thread loads the compiler.
const session = import("./session").then(({ startSession }) =>
  startSession({
    folder,
    toJupyter: (message) => jupyter.postMessage(message),
    redirectPrinting,
    ...interrupts,
  }),
);

// An error in a timer, or in a promise that nobody awaits, must not end the kernel.
// A listener would not do: tfjs's WebAssembly module adds one that throws the error again.
void session.then(() =>
  process.setUncaughtExceptionCaptureCallback((error) => {
    if (!(error instanceof Interrupted)) console.error(runtimeFailure(error).traceback.join("\n"));
  }),
);

jupyter.on("message", async (message: ToCells) => {
  if (message.type === "exit") process.exit(0);
  const { run, refused } = await session;
  if (message.type === "interrupt") interrupt();
  else if (message.type === "refused") refused(message.names);
  else {
    noteRun(folder, message.notebook);
    await run(message.cell, message.count);
  }
});
// Our kernel.json asks for interrupts by message. Some clients send the signal all the same.
process.on("SIGINT", interrupt);
