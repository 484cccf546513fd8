// A generated term through the real commands, against totals that are worked out first, from its plan alone.
//   npm run bench -- term [--students 120] [--keep FOLDER]
import "../lab/shared/node/install-host";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import type { LessonEntry } from "../lab/classroom/course/catalog";
import { mergeLesson } from "../lab/classroom/update/merge-lesson";
import { type Notebook, readNotebook } from "../lab/classroom/notebook/read";
import { formatNotebook } from "../lab/classroom/notebook/write";
import { formatTable, readTable } from "../lab/shared/node/csv";
import { packagePath } from "../lab/shared/node/paths";
import { commit, writeTree } from "../tests/classroom/grade/files";
import { cellOf, lesson } from "../tests/classroom/grade/notebooks";
import { report, saveRun } from "./support/results";
import { KIT } from "../tests/support/catalog";

const { values } = parseArgs({
  options: { students: { type: "string", default: "120" }, keep: { type: "string" } },
});
const home = path.resolve(values.keep ?? fs.mkdtempSync(path.join(os.tmpdir(), "mtlab-bench-")));
const BIN = packagePath("lab/bin/mtlab.js");
const DAY = 86_400_000;

// The plan. `n` is a student's number, and `k` an assignment's place.
const STUDENTS = Array.from({ length: Number(values.students) }, (_, i) => i + 1);
const ASSIGNMENTS = [20, 30, 50].map((weight, k) => ({
  name: ["tensors", "text", "subwords"][k],
  weight,
  entry: KIT.lessons[k],
  due: Date.UTC(2030, 2 + k, 1, 12),
}));
const [REGRADED, EXCUSED, SLIP_DAYS] = [3, 10, 2];
const nameOf = (n: number): string => `student-${String(n).padStart(3, "0")}`;
/**
 * The second assignment is a download of Moodle's with pairs. The others lie in one repository for each student, and in
 * the third, pairs name themselves.
 */
const isPaired = (n: number, k: number): boolean => k > 0 && Math.ceil(n / 2) % 3 === k;
const authorOf = (n: number, k: number): number => (isPaired(n, k) && n % 2 === 0 ? n - 1 : n);
const handsIn = (n: number, k: number): boolean => k !== 2 || isPaired(n, k) || n % 5 !== 2;
const daysLate = (n: number, k: number): number => (n % 3 === 0 ? (n / 3 + k) % 5 : 0);
const extension = (n: number, k: number): number => (k === 0 && n % 12 === 0 ? 1 : 0);
const solves = (n: number, k: number, place: number): boolean => (n + k + place) % 7 !== 0;
/** They go back and mend the first assignment, too late for that to earn anything. */
const mends = (n: number): boolean => n % 4 === 1;
/** How many of the rubric's two items a written answer has. Each is worth 1, until the regrade makes one 0.5. */
const reasons = (n: number, k: number, place: number): number => (n + k + place) % 3;

function expectedTotal(n: number): number {
  let [slipDays, sum, weights] = [SLIP_DAYS, 0, 0];
  for (const [k, { entry, weight }] of ASSIGNMENTS.entries()) {
    if (n === EXCUSED && k === 1) continue;
    weights += weight;
    if (!handsIn(n, k)) continue;
    const author = authorOf(n, k);
    let [earned, most] = [0, 0];
    entry.exercises.forEach(({ points }, place) => {
      const worth = k === 0 && place === 0 ? 4 : points;
      most += worth;
      if (solves(author, k, place) || (n === REGRADED && k === 0)) earned += worth;
    });
    entry.questions.forEach(({ points }, place) => {
      most += points;
      earned += n === REGRADED && k === 0 ? points : [0, 1, k === 0 ? 1.5 : 2][reasons(author, k, place)];
    });
    const late = Math.max(0, daysLate(author, k) - extension(n, k));
    const free = Math.min(late, slipDays);
    slipDays -= free;
    sum += (weight * earned * (1 - 0.1 * (late - free))) / most;
  }
  return Math.round((10_000 * sum) / weights) / 100;
}

function writeCourse(more = ""): void {
  const time = (milliseconds: number): string => new Date(milliseconds).toISOString();
  const course = {
    assignments: ASSIGNMENTS.map(({ name, weight, due }, k) => ({
      name,
      weight,
      lessons: [k + 1],
      due: time(due),
    })),
    timeZone: "UTC",
    late: { percentPerDay: 10, slipDays: SLIP_DAYS },
    extensions: STUDENTS.filter((n) => extension(n, 0)).map((n) => ({
      student: nameOf(n),
      assignment: "tensors",
      due: time(ASSIGNMENTS[0].due + DAY),
    })),
    excused: [{ student: nameOf(EXCUSED), assignment: "text" }],
    groupSize: 2,
  };
  const lines = Object.entries(course).map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`);
  writeTree(home, { "course.yaml": lines.join("") + more });
}

function mtlab(args: string[], cwd = home): string {
  const env = { ...process.env, MTLAB_SEED: "benchmark" };
  const run = spawnSync(process.execPath, [BIN, ...args], { cwd, env, encoding: "utf8", maxBuffer: 2 ** 28 });
  if (run.status !== 0) throw new Error(run.stderr);
  console.error(`$ mtlab ${args.join(" ")}\n${run.stderr}`);
  return run.stdout;
}

function answer(
  notebook: Notebook,
  { id, exercises, questions }: LessonEntry,
  n: number,
  k: number,
  isWhole = false,
): Notebook {
  const [own, solved] = [structuredClone(notebook), lesson(id)];
  for (const [place, exercise] of exercises.entries())
    if (isWhole || solves(n, k, place)) cellOf(own, exercise.id).source = cellOf(solved, exercise.id).source;
  for (const [place, question] of questions.entries())
    cellOf(own, question.id).source = `I give ${reasons(n, k, place)} reasons, in wording ${n % 4}.`;
  return own;
}

const cloneOf = (n: number): string => path.join(home, "clones", nameOf(n));
const filesOf = (k: number, notebook: Notebook): Record<string, string> => ({
  [`${ASSIGNMENTS[k].entry.id}.ipynb`]: formatNotebook(notebook),
});

function handIn(n: number, k: number, notebook: Notebook): void {
  const files = {
    ...filesOf(k, notebook),
    ...(k === 2 && isPaired(n, k) && { "partners.txt": nameOf(n + 1) }),
  };
  // A group's number is another participant's too.
  const inMoodle = `${isPaired(n, k) ? `Pair ${n}_${n + 2}` : `${nameOf(n)}_${n}`}_assignsubmission_file`;
  const time = new Date(ASSIGNMENTS[k].due + daysLate(n, k) * DAY - 60_000);
  if (k === 1) writeTree(path.join(home, "moodle", inMoodle), files);
  else commit(cloneOf(n), time.toISOString(), files);
}

/** The second assignment is corrected after everyone has answered it. One student runs the command itself. */
function takeCourse(k: number): void {
  const { name, entry } = ASSIGNMENTS[k];
  const [inCopy, copy] = [`notebooks/${entry.id}.ipynb`, path.join(home, "copy")];
  mtlab(["release", "handout", "--assignment", name]);
  const given = readNotebook(path.join(home, "handout", inCopy));
  const fixed = structuredClone(given);
  for (const cell of fixed.cells) if (!cell.metadata.nbgrader?.solution) cell.source += "\n// Corrected.";
  for (const n of STUDENTS.filter((one) => authorOf(one, k) === one && handsIn(one, k))) {
    const own = answer(given, entry, n, k);
    if (k !== 1) handIn(n, k, own);
    else if (n > 1) handIn(n, k, mergeLesson(own, fixed, given).notebook);
    else {
      for (const folder of ["copy", "fix"])
        fs.cpSync(path.join(home, "handout"), path.join(home, folder), { recursive: true });
      writeTree(home, { [`copy/${inCopy}`]: formatNotebook(own), [`fix/${inCopy}`]: formatNotebook(fixed) });
      console.error(mtlab(["update", "../fix"], copy));
      handIn(n, k, readNotebook(path.join(copy, inCopy)));
    }
  }
}

/** One of three markers takes a copy of the folder, and sends what the page would. Gives their sheet. */
async function mark({ name, entry }: (typeof ASSIGNMENTS)[0], part: number): Promise<string> {
  const copy = path.join(home, "markers", `${name}-${part}`);
  fs.cpSync(path.join(home, "grades", name), copy, { recursive: true });
  const server = spawn(process.execPath, [
    BIN,
    "mark",
    copy,
    "--marker",
    `ta-${part}`,
    "--part",
    `${part}/3`,
    "--port",
    "0",
  ]);
  try {
    const url = String(await once(server.stdout, "data")).trim();
    for (const { id: question } of entry.questions) {
      const ask = async (action: string, body = {}): Promise<Record<string, Record<string, string>[]>> =>
        (
          await fetch(url + action, { method: "POST", body: JSON.stringify({ question, ...body }) })
        ).json() as never;
      await ask("save", { field: "add", target: "First reason", value: "1" });
      const { rubric } = await ask("save", { field: "add", target: "Second reason", value: "1" });
      for (const { key, html } of (await ask("answers")).piles ?? []) {
        const ticks = rubric.slice(0, Number(/give (\d)/.exec(html)?.[1]));
        if (ticks.length === 0)
          await ask("save", { field: "mark", target: key, value: "0", seen: "no mark" });
        for (const { id } of ticks) await ask("save", { field: "tick", target: key, value: id });
      }
    }
  } finally {
    server.kill();
  }
  return path.join(copy, "marks.csv");
}

/** An exercise is worth more, a rubric's item less, and one student hands in again and is marked anew. Staff
 * commit feedback to every repository. */
function regrade(oldSheets: string[]): void {
  const [{ entry }] = ASSIGNMENTS;
  const file = path.join(home, "grades/tensors/marks.csv");
  writeCourse(`points: { ${entry.exercises[0].id}: 4 }`);
  handIn(REGRADED, 0, answer(lesson(entry.id, "notebooks"), entry, REGRADED, 0, true));
  const { rows } = readTable(file);
  const [student, outOf, given, comment] = ["student", "out of", "mark", "comment"].map((name) =>
    rows[0].indexOf(name),
  );
  for (const row of rows) {
    if (row[comment] === "Second reason") row[given] = "0.5";
    if (row[student] === nameOf(REGRADED)) row[given] = row[outOf];
  }
  fs.writeFileSync(file, formatTable(rows));
  for (const n of STUDENTS) {
    const mended = answer(lesson(entry.id, "notebooks"), entry, n, 0, true);
    const files = { "FEEDBACK.md": "Well done.", ...(mends(n) && filesOf(0, mended)) };
    commit(cloneOf(n), new Date(ASSIGNMENTS[2].due + 9 * DAY).toISOString(), files);
  }
  mtlab(["grade", "clones", "--assignment", "tensors"]);
  mtlab(["grade", "clones", "--assignment", "tensors", ...oldSheets]);
}

async function main(): Promise<void> {
  const expected = STUDENTS.map(expectedTotal);
  const worksheet = STUDENTS.map((n) => [
    `Participant ${n}`,
    nameOf(n),
    isPaired(n, 1) ? `Pair ${authorOf(n, 1)}` : "",
    `Submitted for grading${daysLate(authorOf(n, 1), 1) ? ` - ${daysLate(authorOf(n, 1), 1) - 1} days 23 hours late` : ""}`,
    "",
    "100.00",
  ]);
  writeCourse();
  writeTree(home, {
    "worksheet.csv": formatTable([
      ["Identifier", "Full name", "Group", "Status", "Grade", "Maximum grade"],
      ...worksheet,
    ]),
    "export.csv": formatTable([["Name", "Email", "mtlab"], ...STUDENTS.map((n) => [nameOf(n), "", ""])]),
  });
  const sheets: string[][] = [];
  for (const [k, assignment] of ASSIGNMENTS.entries()) {
    const grade = ["grade", k === 1 ? "moodle" : "clones", "--assignment", assignment.name];
    takeCourse(k);
    mtlab(k === 1 ? [...grade, "--gradebook", "worksheet.csv"] : grade);
    sheets.push([]);
    for (const part of [1, 2, 3]) sheets[k].push("--marks", await mark(assignment, part));
    mtlab([...grade, ...sheets[k]]);
  }
  regrade(sheets[0]);
  mtlab(["term", "--gradebook", "export.csv"]);
  const totals = readTable(path.join(home, "grades/term-gradebook.csv"))
    .rows.slice(1)
    .map((row) => Number(row[2]));
  const wrong = STUDENTS.filter((_, i) => totals[i] !== expected[i]);
  for (const n of wrong) console.error(`${nameOf(n)} has ${totals[n - 1]}, and not ${expected[n - 1]}.`);
  report(
    "Totals that differ from the plan's",
    `${STUDENTS.length} students, ${new Set(expected).size} different totals`,
    wrong.length,
    "≤",
    0,
  );
}

void main()
  .then(() => saveRun("term"))
  .finally(() => values.keep || fs.rmSync(home, { recursive: true, force: true }));
