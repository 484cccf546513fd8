// The workflow for GitHub Classroom. Students can read and change whatever runs in their repository, its
// secrets included, so it runs only the public checks: it shows progress, and `mtlab grade` gives the grades.
import { stringify } from "yaml";
import { lessons } from "../course/catalog";
import { type Course, isGraded, pointsFor } from "../course/course-file";

export const WORKFLOW_FILE = ".github/workflows/classroom.yml";

export function classroomWorkflow(course: Course): string {
  const checks = lessons()
    .filter(({ id, exercises }) => isGraded(course, id) && exercises.length > 0)
    .map(({ id, number, title, exercises }) => ({
      name: `Lesson ${number}: ${title}`,
      id: `lesson${number}`,
      uses: "classroom-resources/autograding-command-grader@v1",
      with: {
        "test-name": id,
        command: `node lab/bin/mtlab.js check notebooks/${id}.ipynb`,
        timeout: 10,
        // The action reads a whole number.
        "max-score": Math.round(
          exercises.reduce((sum, entry) => sum + pointsFor(course, entry.id, entry.points), 0),
        ),
      },
    }));
  const report = {
    name: "Report to GitHub Classroom",
    uses: "classroom-resources/autograding-grading-reporter@v1",
    env: Object.fromEntries(
      checks.map(({ id }) => [`${id.toUpperCase()}_RESULTS`, `\${{ steps.${id}.outputs.result }}`]),
    ),
    with: { runners: checks.map(({ id }) => id).join(",") },
  };
  const workflow = {
    // Classroom finds the results by the names of the workflow and of the job.
    name: "Autograding Tests",
    on: ["push", "repository_dispatch", "workflow_dispatch"],
    permissions: { checks: "write", actions: "read", contents: "read" },
    concurrency: { group: "${{ github.ref }}", "cancel-in-progress": true },
    jobs: {
      "run-autograding-tests": {
        "runs-on": "ubuntu-latest",
        if: "github.actor != 'github-classroom[bot]'",
        "timeout-minutes": 30,
        steps: [
          { uses: "actions/checkout@v4", with: { "persist-credentials": false } },
          { uses: "actions/setup-node@v4", with: { "node-version": 24 } },
          { run: "npm install --no-audit --no-fund" },
          ...checks,
          report,
        ],
      },
    },
  };
  const heading =
    "# The public checks. A lesson counts once all of its checks pass. Grades come from hidden tests.";
  return `${heading}\n${stringify(workflow, { lineWidth: 0 })}`;
}
