// The program of every worker of the course. Each loads only what its role needs.
import "./install-host";
import { start } from "./files";
import { type Functions, Moved, serve } from "./serve";

async function thread(): Promise<Functions> {
  await import("./wasm");
  const { loadAnswers } = await import("../../../classroom/answers/saved-answers");
  const { catalogAround } = await import("../../../classroom/course/catalog");
  const { serveJob } = await import("../../../tensor/threads");
  const { prepareThread } = await import("../../../runs/threads/thread-work");
  const work = await prepareThread(start.data as never, (using) =>
    loadAnswers(catalogAround("."), using as string),
  );
  return {
    work: (job) =>
      new Promise((resolve) =>
        serveJob(
          () => work(job),
          (...reply) => resolve(new Moved(...reply)),
        ),
      ),
  };
}

const ROLES: Record<string, () => Promise<Functions>> = {
  cells: async () => (await import("./cells")).startCells(),
  types: async () => (await import("./types")).startTypes(),
  home: async () => (await import("./wasm"), (await import("../../home/requests")).REQUESTS),
  sandbox: async () => (await import("./sandboxed")).startSandboxed(),
  chores: () => import("./chores"),
  thread,
};

serve(ROLES[start.role]());
