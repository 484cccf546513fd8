// Further threads, each with a backend of its own. A Transformer of our size is thousands of short operations,
// so a core gets more done with sentences of its own than by helping with each operation.
import { messageOf, UserError } from "../shared/errors";
import { host } from "../shared/host";
import { useBackend, type BackendName } from "./backend";

/** What a thread is told at its start. Functions can't be sent, so it loads the slots itself, from `using`. */
export interface ThreadData {
  work: "train" | "translate";
  setup: object;
  using?: string;
  backend?: BackendName;
}

export type StartThread = <Job, Result>(work: ThreadData["work"], setup: object) => Thread<Job, Result>;

export interface Thread<Job, Result> {
  /** One job at a time. If the thread failed to start, that shows here. */
  run(job: Job): Promise<Result>;
  stop(): Promise<unknown>;
}

type Reply<Result> = { result: Result } | { problem: string; isUserError: boolean };

/** The arrays at the top of a job or a result are moved to the other thread, not copied. */
function buffersIn(message: object): ArrayBuffer[] {
  return Object.values(message).flatMap((value) =>
    value instanceof Float32Array ? [value.buffer as ArrayBuffer] : [],
  );
}

/** One thread for each core, up to four, since each costs a few hundred MB, and a fixed time for each batch. */
export function usualThreadCount(): number {
  return Math.min(host.cores, 4);
}

/** Starts threads that have this one's backend, and the answers in the folder `using` or else the reference's. */
export async function threadStarter(using?: string): Promise<StartThread | undefined> {
  const { name: backend } = await useBackend();
  if (backend === "cuda") return undefined; // its binding keeps tables that all threads share, with no lock
  return <Job, Result>(work: ThreadData["work"], setup: object): Thread<Job, Result> => {
    const { ask, stop } = host.spawn({ work, setup, using, backend } satisfies ThreadData);
    async function run(job: Job): Promise<Result> {
      const reply = (await ask(job, buffersIn(job as object)).catch((error: unknown) => {
        throw new UserError(`A thread ended: ${messageOf(error)}\nTry --workers 1.`);
      })) as Reply<Result>;
      if ("result" in reply) return reply.result;
      throw reply.isUserError ? new UserError(reply.problem) : new Error(reply.problem);
    }
    return { run, stop };
  };
}

/** The thread's side: does a job, and sends the reply. */
export function serveJob(
  work: () => object,
  send: (reply: Reply<object>, moved: ArrayBuffer[]) => void,
): void {
  try {
    const result = work();
    send({ result }, buffersIn(result));
  } catch (error) {
    send({ problem: messageOf(error), isUserError: error instanceof UserError }, []);
  }
}
