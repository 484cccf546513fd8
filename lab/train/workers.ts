// Threads that each compute the gradient of a share of the step. A Transformer of our size is thousands of short
// operations, and a core gets more done with pairs of its own than by helping with each operation.
import { once } from "node:events";
import os from "node:os";
import { parentPort, Worker, workerData, type MessagePort } from "node:worker_threads";
import { messageOf, UserError } from "../io/errors";
import type { ModelConfig } from "../model/config";
import { weightShapes } from "../model/weights";
import { tf, useBackend, type BackendName } from "../tensor";
import { unflatten } from "./flat";
import { createDifferentiator, type Gradient, type Share, type TrainingSlots } from "./gradient";
import type { TrainOptions } from "./options";

/** Functions can't be sent to a thread, so it runs a script that loads them and calls `serveGradients`. */
export interface WorkerScript {
  file: string;
  /** The folder of notebooks to load them from, if any. */
  using?: string;
}

export interface GradientWorker {
  differentiate(flatWeights: Float32Array, share: Share): Promise<Gradient<Float32Array>>;
  stop(): Promise<unknown>;
}

interface Setup {
  using?: string;
  backend: BackendName;
  config: ModelConfig;
  options: TrainOptions;
}

type Reply<Result> = { result: Result } | { problem: string; isUserError: boolean };

/** Each thread costs memory, and a fixed time for each batch, which small shares don't pay back. */
const MOST_BY_DEFAULT = 4;
const LEAST_TOKENS_EACH = 512;
const TOKENS_IN_A_SENTENCE = 12;

/** How many threads suit these options on this machine's processor. */
export function usualWorkers({ batchSize, tokensPerBatch, gradientAccumulationSteps }: TrainOptions): number {
  const tokens = (batchSize ? batchSize * TOKENS_IN_A_SENTENCE : tokensPerBatch) * gradientAccumulationSteps;
  const worthwhile = Math.max(1, Math.floor(tokens / LEAST_TOKENS_EACH));
  return Math.min(worthwhile, os.availableParallelism(), MOST_BY_DEFAULT);
}

/** Starts a thread. A failure to start shows at its first job. */
export function startWorker(script: WorkerScript, setup: Omit<Setup, "using">): GradientWorker {
  const worker = new Worker(script.file, { workerData: { ...setup, using: script.using } });
  worker.unref(); // so that a run that fails before its first step still exits
  const ended = new AbortController();
  worker.on("error", (error) => ended.abort(error)).on("exit", () => ended.abort("it exited"));
  return {
    async differentiate(flatWeights, share) {
      worker.ref();
      worker.postMessage({ flatWeights, share });
      const [reply]: Reply<Gradient<Float32Array>>[] = await once(worker, "message", ended).catch(() => {
        throw new UserError(
          `A training thread ended: ${messageOf(ended.signal.reason)}. Try --resume --workers 1.`,
        );
      });
      if ("result" in reply) return reply.result;
      throw reply.isUserError ? new UserError(reply.problem) : new Error(reply.problem);
    },
    stop: () => worker.terminate(),
  };
}

/** The thread's side: answers each share with its gradient. */
export async function serveGradients(loadSlots: (using?: string) => Promise<TrainingSlots>): Promise<void> {
  const [{ using, backend, config, options }, port] = [workerData as Setup, parentPort as MessagePort];
  await useBackend(backend);
  const slots = await loadSlots(using);
  const { differentiate } = createDifferentiator(slots, config, options);
  port.on("message", ({ flatWeights, share }: { flatWeights: Float32Array; share: Share }) => {
    try {
      tf.tidy(() => {
        const { loss, gradient } = differentiate(
          unflatten(tf.tensor1d(flatWeights), weightShapes(config)),
          share,
        );
        const values = gradient.dataSync<"float32">();
        port.postMessage({ result: { loss, gradient: values } }, [values.buffer as ArrayBuffer]);
      });
    } catch (error) {
      port.postMessage({ problem: messageOf(error), isUserError: error instanceof UserError });
    }
  });
}
