// Copies among 40 students, through `mtlab grade`. Then the time and memory of comparing a large class.
//   npm run bench -- similarity [--students 1000] [--keep FOLDER]
import "../lab/shared/node/install-host";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { writeRecord } from "../lab/classroom/records/record";
import { readTable } from "../lab/shared/node/csv";
import { recordsIn } from "../lab/tools/marking/piles";
import { packagePath } from "../lab/shared/node/paths";
import { type Random, randomInteger, seededRandom, shuffled } from "../lab/shared/random";
import { writeTree } from "../tests/classroom/grade/files";
import { cellOf, lesson } from "../tests/classroom/grade/notebooks";
import { CLASS, notebookOf, withCopies } from "../tests/classroom/similarity/class";
import { report, saveRun } from "./support/results";
import { KIT } from "../tests/support/catalog";

const { values } = parseArgs({
  options: { students: { type: "string", default: "1000" }, keep: { type: "string" } },
});
const home = path.resolve(values.keep ?? fs.mkdtempSync(path.join(os.tmpdir(), "mtlab-bench-")));

function plantedCopies(): void {
  const sources = shuffled([...CLASS.keys()], seededRandom("copies")).slice(0, 5);
  for (const [name, answers] of withCopies(sources))
    writeTree(home, { [`class/${name}/03-subwords.ipynb`]: JSON.stringify(notebookOf(answers)) });
  writeTree(home, { "course.yaml": "lessons: [3]" });
  execFileSync(process.execPath, [packagePath("lab/bin/mtlab.js"), "grade", "class"], {
    cwd: home,
    stdio: "pipe",
  });
  const [, ...pairs] = readTable(path.join(home, "grades/similarity.csv")).rows;
  const found = pairs.slice(0, 5).filter(([a, b]) => a.replace("copy-of", "student") === b);
  report(
    "Copies among the top five pairs",
    `scores ${pairs
      .slice(0, 7)
      .map((pair) => pair[2])
      .join(" ")}`,
    found.length,
    "≥",
    5,
  );
}

/** Every exercise and question of the course is answered, with a fifth of its words drawn from the same text. */
function largeClass(size: number): void {
  const vary = (text: string, random: Random): string => {
    const words = text.match(/\w+/g) ?? [];
    return text.replace(/\w+/g, (word) =>
      random() < 0.2 ? words[randomInteger(random, 0, words.length - 1)] : word,
    );
  };
  const [model] = recordsIn(path.join(home, "grades"));
  const out = path.join(home, "large");
  const solved = new Map(KIT.lessons.map(({ id }) => [id, lesson(id)]));
  const exercises = KIT.lessons.flatMap((entry) => entry.exercises.filter(({ kind }) => kind === "exercise"));
  const questions = KIT.lessons.flatMap((entry) => entry.questions);
  for (let n = 0; n < size; n++) {
    const random = seededRandom("large", n);
    const textOf = (id: string, lesson: string): string =>
      vary(cellOf(solved.get(lesson)!, id).source, random);
    writeRecord(out, {
      ...model,
      student: `student-${n}`,
      tests: exercises.map(({ id, lesson }) => ({ ...model.tests[0], id, lesson, code: textOf(id, lesson) })),
      manual: questions.map(({ id, lesson }) => ({ id, lesson, maxScore: 2, answer: textOf(id, lesson) })),
    });
  }
  const script = `require("./shared/node/install-host");
    const catalog = require("./classroom/course/catalog").catalogAround(".");
    const folder = process.argv[1] + "/students/";
    const records = require("node:fs").readdirSync(folder).map((name) => require("./classroom/records/record").recordIn(folder + name));
    require("./classroom/reports/similarity-page").writeSimilarity(process.argv[1], records.map((one) => ({ ...one, submission: one.student })), catalog);
    console.log(JSON.stringify({ seconds: process.uptime(), ...process.resourceUsage() }));`;
  const used = JSON.parse(
    execFileSync(process.execPath, ["-e", script, out], { cwd: packagePath("dist/lab") }).toString(),
  );
  const work = `${size} students, ${exercises.length + questions.length} answers each`;
  report(
    "Comparing: seconds of CPU",
    `${work}, ${used.seconds.toFixed(0)} s in all`,
    (used.userCPUTime + used.systemCPUTime) / 1e6,
    "≤",
    60,
  );
  report("Comparing: MB", work, used.maxRSS / 1024, "≤", 1000);
}

try {
  plantedCopies();
  largeClass(Number(values.students));
  saveRun("similarity");
} finally {
  if (!values.keep) fs.rmSync(home, { recursive: true, force: true });
}
