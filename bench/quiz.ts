// The time that `mtlab quiz` takes for a class, and how alike the sheets' mixes are.
//   npm run bench -- quiz [--students 150]
import "../lab/shared/node/install-host";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { type Quiz, readQuiz } from "../lab/classroom/records/quiz";
import { packagePath } from "../lab/shared/node/paths";
import { seededRandom } from "../lab/shared/random";
import { writeTree } from "../tests/classroom/grade/files";
import { cellOf, lesson } from "../tests/classroom/grade/notebooks";
import { KIT } from "../tests/support/catalog";
import { report, saveRun } from "./support/results";

const LESSONS = KIT.lessons.filter(({ number }) => [4, 5, 7, 8].includes(number));
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "mtlab-bench-"));

function mtlab(...args: string[]): void {
  const env = { ...process.env, MTLAB_SEED: "benchmark" };
  execFileSync(process.execPath, [packagePath("lab/bin/mtlab.js"), ...args], {
    cwd: folder,
    env,
    stdio: ["ignore", "ignore", 2],
  });
}

/** Most leave out one exercise in ten, and every tenth student leaves out most. Equal code saves a quiz no work. */
function writeStudent(number: number): void {
  const random = seededRandom("quiz", number);
  for (const { id, exercises } of LESSONS) {
    const [notebook, blank] = [lesson(id), lesson(id, "notebooks")];
    for (const exercise of exercises)
      if (exercise.kind === "exercise" && random() < (number % 10 === 0 ? 0.8 : 0.1))
        cellOf(notebook, exercise.id).source = cellOf(blank, exercise.id).source;
    writeTree(folder, { [`submissions/student-${number}/${id}.ipynb`]: JSON.stringify(notebook) });
  }
}

function main(): void {
  const size = Number(
    parseArgs({ options: { students: { type: "string", default: "150" } } }).values.students,
  );
  for (let number = 1; number <= size; number++) writeStudent(number);
  const course = `lessons: [${LESSONS.map(({ number }) => number)}]\nlate: { due: 2000-01-01T12:00Z }\n`;
  writeTree(folder, { "course.yaml": course });
  mtlab("grade", "submissions", "--out", "grades");

  const started = performance.now();
  mtlab("quiz", "grades", "--out", "quiz", "--jobs", "2");
  const seconds = (performance.now() - started) / 1000;
  const { plan, sheets } = readQuiz(path.join(folder, "quiz"));
  const mixOf = (slots: Quiz["plan"]): string =>
    slots
      .map(({ kind, lesson }) => `${kind} ${lesson}`)
      .sort()
      .join();
  const sameMix = sheets.filter(({ questions }) => mixOf(questions) === mixOf(plan));
  report(
    `${size} students: seconds`,
    `${plan.length} questions on 4 lessons, two processes`,
    seconds,
    "≤",
    300,
  );
  report("Different sheets", `of ${size}`, new Set(sheets.map(({ id }) => id)).size, "≥", size);
  report("Sheets with the planned kinds and lessons", `of ${size}`, sameMix.length);
}

try {
  main();
  saveRun("quiz");
} finally {
  fs.rmSync(folder, { recursive: true, force: true });
}
