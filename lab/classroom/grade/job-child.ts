// One of the processes of `--jobs`: it grades the submissions that it is sent, one at a time.
import "../../shared/node/install-host";
import { messageOf, UserError } from "../../shared/errors";
import { tidyUpOnSignals } from "../../shared/node/write";
import { gradeSubmission, type GradingPlan, type Task } from "./grade-submission";

export interface JobRequest {
  task: Task;
  plan: GradingPlan;
}

export type JobReply = { graded: boolean } | { error: string; expected: boolean };

tidyUpOnSignals();
process.on("message", async ({ task, plan }: JobRequest) => {
  const reply: JobReply = await gradeSubmission(task, plan).then(
    (graded) => ({ graded }),
    (error: unknown) => ({ error: messageOf(error), expected: error instanceof UserError }),
  );
  process.send?.(reply);
});
process.on("disconnect", () => process.exit());
