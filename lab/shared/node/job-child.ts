// One of the processes of `--jobs`: it does the tasks that it is sent, one at a time.
import "./install-host";
import { createRequire } from "node:module";
import { messageOf, UserError } from "../errors";
import { tidyUpOnSignals } from "./write";

export interface JobRequest {
  task: unknown;
  plan: unknown;
}

export type JobReply = { result: unknown } | { error: string; expected: boolean };

const [file, name] = process.argv.slice(2);
const work: (task: unknown, plan: unknown) => Promise<unknown> = createRequire(file)(file)[name];

tidyUpOnSignals();
process.on("message", async ({ task, plan }: JobRequest) => {
  const reply: JobReply = await work(task, plan).then(
    (result) => ({ result }),
    (error: unknown) => ({ error: messageOf(error), expected: error instanceof UserError }),
  );
  process.send?.(reply);
});
process.on("disconnect", () => process.exit());
