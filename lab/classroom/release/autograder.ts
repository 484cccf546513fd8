// What `run_autograder` starts in Gradescope's container: `node autograder.js /autograder MINUTES`.
// It runs the ordinary `mtlab grade`, and passes on its results after every exercise.
import "../../shared/node/install-host";
import { greatest } from "d3-array";
import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { packagePath } from "../../shared/node/paths";
import { remove, writeAtomic } from "../../shared/node/write";
import { readText } from "../../shared/text";
import { type Course, formatCourseFile, loadCourseFile } from "../course/course-file";
import { daysLate } from "../course/lateness";
import { latePenalty } from "../records/final-grade";
import { studentFolder } from "../records/record";
import { atLeast, type GradescopeResults, noResults, withPenalty } from "../reports/gradescope-results";

const STUDENT = "submission";

/** The parts of submission_metadata.json that say when the work came and when it was due. */
interface Metadata {
  created_at?: string;
  assignment?: { due_date?: string };
  users?: { assignment?: { due_date?: string } }[];
  previous_submissions?: { submission_time: string; score?: number | string }[];
}

/** Gradescope's deadline comes before the course file's, since it knows of extensions. A group has its latest. */
export function daysLateOn({ created_at, assignment, users = [] }: Metadata, course: Course): number {
  const own = users.flatMap((user) => user.assignment?.due_date ?? []);
  const due = greatest(own, (time) => Date.parse(time)) ?? assignment?.due_date ?? course.late.due;
  return created_at ? daysLate(created_at, due, course) : 0;
}

/** The score of the last submission that was on time. A later one that earns less must not cost the student anything. */
export function scoreAtDeadline(metadata: Metadata, course: Course): number {
  const onTime = metadata.previous_submissions?.filter(
    ({ submission_time }) => daysLateOn({ ...metadata, created_at: submission_time }, course) === 0,
  );
  return Number(greatest(onTime ?? [], ({ submission_time }) => Date.parse(submission_time))?.score) || 0;
}

function readIfThere<T>(file: string): T | undefined {
  return fs.existsSync(file) && fs.statSync(file).size > 0 ? JSON.parse(readText(file)) : undefined;
}

async function autograde(root: string, minutes: number): Promise<void> {
  const started = Date.now();
  const course = loadCourseFile(path.join(root, "source/course.yaml"));
  const metadata = readIfThere<Metadata>(path.join(root, "submission_metadata.json")) ?? {};
  const days = daysLateOn(metadata, course);
  const standing = days > 0 ? scoreAtDeadline(metadata, course) : 0;
  const work = fs.mkdtempSync(path.join(os.tmpdir(), "mtlab-autograder-"));
  const out = path.join(work, "grades");
  const courseFile = path.join(work, "course.yaml");
  // Lateness is judged here alone, so that it can't cost twice.
  writeAtomic(courseFile, formatCourseFile({ ...course, late: { ...course.late, percentPerDay: 0 } }));

  const publish = (remark: string): void => {
    const graded = readIfThere<GradescopeResults>(
      path.join(out, "students", studentFolder(STUDENT), "results.json"),
    );
    const results = graded ?? noResults("");
    const final = {
      ...atLeast(standing, withPenalty(results, days, latePenalty(days, results.score, course))),
      output: [remark, results.output].filter(Boolean).join("\n"),
      execution_time: Math.round((Date.now() - started) / 1000),
    };
    writeAtomic(path.join(root, "results/results.json"), JSON.stringify(final, null, 2));
  };

  const unfinished = "Grading ran out of time. These are the results up to then.";
  const args = [
    "grade",
    path.join(root, "submission"),
    "--student",
    STUDENT,
    "--course",
    courseFile,
    "--out",
    out,
    "--jobs",
    "1",
  ];
  const grader = spawn(process.execPath, [packagePath("lab/bin/mtlab.js"), ...args], {
    env: { ...process.env, MTLAB_SEED: readText(path.join(root, "source/seed")).trim() },
    stdio: ["ignore", "inherit", "inherit"],
  });
  publish(unfinished);
  const watch = setInterval(() => publish(unfinished), 1000);
  const deadline = setTimeout(() => grader.kill("SIGKILL"), minutes * 60_000);
  const status = await new Promise((resolve) => grader.on("exit", resolve));
  clearInterval(watch);
  clearTimeout(deadline);
  const failed = "The autograder stopped early. Tell your instructor, who can see why in its output.";
  publish(status === 0 ? "" : grader.killed ? unfinished : failed);
  remove(work);
}

if (require.main === module) void autograde(process.argv[2], Number(process.argv[3]));
