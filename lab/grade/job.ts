// One of the processes of `--jobs`: it grades the submissions that it is sent, one at a time.
import { messageOf, UserError } from "../io/errors";
import { gradeSubmission, type Settings } from "./grade";
import type { Submission } from "./submissions";

export interface JobRequest {
  submission: Submission;
  settings: Settings;
}

export type JobReply = { graded: boolean } | { error: string; expected: boolean };

process.on("message", async ({ submission, settings }: JobRequest) => {
  const reply: JobReply = await gradeSubmission(submission, settings).then(
    (graded) => ({ graded }),
    (error: unknown) => ({ error: messageOf(error), expected: error instanceof UserError }),
  );
  process.send?.(reply);
});
process.on("disconnect", () => process.exit());
