// Grades many submissions, several at a time. Each record is written when it is reached, so a run can be resumed.
import { fork } from "node:child_process";
import { messageOf, UserError } from "../../shared/errors";
import { packagePath } from "../../shared/node/paths";
import { startProgress } from "../../shared/progress";
import type { GradingPlan, Task } from "./grade-submission";
import type { JobReply, JobRequest } from "./job-child";

export interface BatchSummary {
  /** How many were unchanged, and kept their record. */
  kept: number;
  /** Those that got no record through a fault of the machine or of the kit, never of the student. */
  failures: { student: string; message: string }[];
}

interface Job {
  grade(task: Task, plan: GradingPlan): Promise<boolean>;
  stop(): void;
}

async function localJob(): Promise<Job> {
  return { grade: (await import("./grade-submission")).gradeSubmission, stop: () => {} };
}

function forkedJob(): Job {
  const child = fork(packagePath("dist/lab/classroom/grade/job-child.js"), {
    stdio: ["ignore", 2, 2, "ipc"],
  });
  const grade: Job["grade"] = (task, plan) =>
    new Promise((resolve, reject) => {
      const onEnd = (cause: unknown): void =>
        reject(new Error(`The grading process ended (${messageOf(cause)}).`));
      child.removeAllListeners("exit").removeAllListeners("error");
      child.on("exit", (code, signal) => onEnd(signal ?? `exit code ${code}`)).on("error", onEnd);
      child.once("message", (reply: JobReply) => {
        if ("graded" in reply) resolve(reply.graded);
        else reject(reply.expected ? new UserError(reply.error) : new Error(reply.error));
      });
      child.send({ task, plan } satisfies JobRequest);
    });
  return { grade, stop: () => void child.kill() };
}

/** What the instructor must mend, such as a full disk, stops the run. Any other failure skips one student. */
export async function gradeAll(tasks: Task[], plan: GradingPlan, jobs: number): Promise<BatchSummary> {
  const summary: BatchSummary = { kept: 0, failures: [] };
  const count = Math.min(jobs, tasks.length);
  const waiting = [...tasks];
  const progress = startProgress("Grading", tasks.length);
  let done = 0;

  async function work(): Promise<void> {
    let job: Job | undefined;
    for (let task; (task = waiting.shift()); progress.update(++done)) {
      job ??= count > 1 ? forkedJob() : await localJob();
      try {
        if (!(await job.grade(task, plan)) && "root" in task) summary.kept++;
      } catch (error) {
        job.stop();
        job = undefined;
        if (error instanceof UserError || process.env.MTLAB_DEBUG) {
          waiting.length = 0;
          throw error;
        }
        summary.failures.push({ student: task.student, message: messageOf(error) });
      }
    }
    job?.stop();
  }

  await Promise.all(Array.from({ length: count }, work)).finally(() => progress.stop());
  return summary;
}
