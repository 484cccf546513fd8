// Does the same work for many tasks, such as a class's submissions, in several processes at a time.
import { fork } from "node:child_process";
import os from "node:os";
import { messageOf, UserError } from "../errors";
import { startProgress } from "../progress";
import type { JobReply, JobRequest } from "./job-child";
import { packagePath } from "./paths";

const BYTES_PER_JOB = 700 * 2 ** 20;

/** Its arguments and its result are plain data, so that they can be sent to another process. */
type Worker<Task, Plan, Result> = (task: Task, plan: Plan) => Promise<Result>;

export interface Job<Task, Plan, Result> {
  label: string;
  /** The compiled module in the package, and the function of it that does one task. */
  module: string;
  name: string;
  /** The same function, for when one process is enough. */
  load(): Promise<Worker<Task, Plan, Result>>;
}

export type Outcome<Result> = { result: Result } | { failure: string };

function defaultJobs(): number {
  const memory = Math.min(os.totalmem(), process.constrainedMemory() || Infinity);
  return Math.max(1, Math.min(os.availableParallelism(), Math.floor(memory / BYTES_PER_JOB) - 1));
}

function forked<Task, Plan, Result>({ module, name }: Job<Task, Plan, Result>) {
  const child = fork(packagePath("dist/lab/shared/node/job-child.js"), [packagePath(module), name], {
    stdio: ["ignore", 2, 2, "ipc"],
  });
  const run: Worker<Task, Plan, Result> = (task, plan) =>
    new Promise((resolve, reject) => {
      const onEnd = (cause: unknown): void => reject(new Error(`Its process ended (${messageOf(cause)}).`));
      child.removeAllListeners("exit").removeAllListeners("error");
      child.on("exit", (code, signal) => onEnd(signal ?? `exit code ${code}`)).on("error", onEnd);
      child.once("message", (reply: JobReply) => {
        if ("error" in reply) reject(reply.expected ? new UserError(reply.error) : new Error(reply.error));
        else resolve(reply.result as Result);
      });
      child.send({ task, plan } satisfies JobRequest);
    });
  return { run, stop: () => void child.kill() };
}

/** An outcome for each task. What the user must mend, such as a full disk, stops all. Any other failure skips one task. */
export async function runJobs<Task, Plan, Result>(
  job: Job<Task, Plan, Result>,
  tasks: Task[],
  plan: Plan,
  jobs: number = defaultJobs(),
): Promise<Outcome<Result>[]> {
  const outcomes: Outcome<Result>[] = [];
  const count = Math.min(jobs, tasks.length);
  const waiting = [...tasks.keys()];
  const progress = startProgress(job.label, tasks.length);
  let done = 0;

  async function work(): Promise<void> {
    let worker: { run: Worker<Task, Plan, Result>; stop?(): void } | undefined;
    for (let i; (i = waiting.shift()) !== undefined; progress.update(++done)) {
      worker ??= count > 1 ? forked(job) : { run: await job.load() };
      try {
        outcomes[i] = { result: await worker.run(tasks[i], plan) };
      } catch (error) {
        worker.stop?.();
        worker = undefined;
        if (error instanceof UserError || process.env.MTLAB_DEBUG) {
          waiting.length = 0;
          throw error;
        }
        outcomes[i] = { failure: messageOf(error) };
      }
    }
    worker?.stop?.();
  }

  await Promise.all(Array.from({ length: count }, work)).finally(() => progress.stop());
  return outcomes;
}
