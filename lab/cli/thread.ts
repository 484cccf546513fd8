// The program of each further thread.
import "../shared/node/install-host";
import { parentPort, workerData } from "node:worker_threads";
import { serveJob } from "../tensor/threads";
import { prepareThread } from "../runs/threads/thread-work";
import { loadSlots } from "./common/wiring";

void prepareThread(workerData, loadSlots).then((work) =>
  parentPort?.on("message", (job) =>
    serveJob(
      () => work(job as never),
      (...reply) => parentPort?.postMessage(...reply),
    ),
  ),
);
