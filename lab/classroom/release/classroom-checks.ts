// The public checks in GitHub Actions. Students can read and change whatever runs in their repository, its
// secrets included, so the workflow (templates/classroom.yml) shows progress, and `mtlab grade` gives the grades.
import "../../shared/node/install-host";
import fs from "node:fs";
import { packagePath } from "../../shared/node/paths";
import { checkNotebooks, type CourseProgress } from "../check/check-saved";
import { isWrong, progressText } from "../check/standing";
import { catalogOf, type Course, isGraded, ownCourse } from "../course/course-file";

/** What GitHub Classroom's reporter reads. Repositories that were made from release 0.1 still run it. */
interface RunnerResult {
  version: 1;
  status: "pass" | "fail";
  max_score: number;
  tests: { name: string; status: "pass" | "fail"; score: number; message: string }[];
}

function runnerResult({ lessons }: CourseProgress, course: Course): RunnerResult {
  const checked = lessons.flatMap(({ lesson, exercises }) => (isGraded(course, lesson) ? exercises : []));
  return {
    version: 1,
    status: checked.every(({ status }) => status === "passed") ? "pass" : "fail",
    max_score: checked.reduce((sum, { points }) => sum + points, 0),
    tests: checked.map(({ id, status, points, message }) =>
      status === "passed"
        ? { name: id, status: "pass", score: points, message }
        : { name: id, status: "fail", score: 0, message },
    ),
  };
}

async function main(): Promise<void> {
  const progress = await checkNotebooks([packagePath("notebooks")], ownCourse());
  const text = [
    ...progress.unreadable,
    ...progress.notes,
    progressText(progress, catalogOf(ownCourse())),
  ].join("\n");
  const result = Buffer.from(JSON.stringify(runnerResult(progress, ownCourse()))).toString("base64");
  const { GITHUB_OUTPUT, GITHUB_STEP_SUMMARY } = process.env;
  console.log(text);
  // Indented, the text is a block of code in Markdown, whatever it holds.
  if (GITHUB_STEP_SUMMARY) fs.appendFileSync(GITHUB_STEP_SUMMARY, `${text.replace(/^/gm, "    ")}\n`);
  if (GITHUB_OUTPUT) fs.appendFileSync(GITHUB_OUTPUT, `result=${result}\n`);
  const isFaulty =
    progress.unreadable.length > 0 || progress.lessons.some(({ exercises }) => exercises.some(isWrong));
  if (isFaulty && process.argv.includes("--fail-if-wrong")) process.exitCode = 1;
}

void main();
