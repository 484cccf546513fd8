// Time and memory of `mtlab grade` on one core: one whole submission beside `nbgrader autograde`, then classes.
//   npm run bench -- grading [--lessons 4,5] [--sizes 10,30,100]
// It needs Linux, the history of the repository, and for the peer a Python with nbgrader in MTLAB_JUDGE_PYTHON.
import "../lab/shared/node/install-host";
import { execSync, spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import type { GradedSubmission } from "../lab/classroom/records/record";
import { processTree, usageOf } from "../lab/classroom/sandbox/usage";
import { packagePath } from "../lab/shared/node/paths";
import { SHORT_COURSE, writeClass } from "../tests/classroom/grade/class";
import { writeTree } from "../tests/classroom/grade/files";
import { report, saveRun } from "./support/results";
import { KIT } from "../tests/support/catalog";

const MTLAB = [process.execPath, packagePath("lab/bin/mtlab.js")];
const RELEASED = "2485c9cfc6c7c69a8590f5c4e8411160c2c0b057";
const RELEASED_LESSONS = Array.from({ length: 14 }, (_, i) => i + 1);
const CORE = /Cpus_allowed_list:\s*(\d+)/.exec(fs.readFileSync("/proc/self/status", "utf8"))?.[1] ?? "0";
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "mtlab-bench-"));
const env = {
  ...process.env,
  MTLAB_SEED: "benchmark",
  MTLAB_BACKEND: "wasm",
  JUPYTER_PATH: path.join(folder, "share/jupyter"),
  // nbgrader calls other programs of its Python by name.
  PATH: [path.dirname(process.env.MTLAB_JUDGE_PYTHON ?? process.execPath), process.env.PATH].join(
    path.delimiter,
  ),
};

interface Cost {
  seconds: number;
  cpuSeconds: number;
  /** Peaks over the whole tree of processes. The second counts pages that they share once, as a container does. */
  residentMegabytes: number;
  proportionalMegabytes: number;
  stdout: string;
}

function proportionalBytes(pid: number): number {
  try {
    return (
      Number(/^Pss:\s*(\d+)/m.exec(fs.readFileSync(`/proc/${pid}/smaps_rollup`, "utf8"))?.[1] ?? 0) * 1024
    );
  } catch {
    return 0;
  }
}

/** Runs a command on one core, and samples it ten times a second. */
function measure(command: string[], cwd = folder): Promise<Cost> {
  const started = performance.now();
  const child = spawn("taskset", ["-c", CORE, ...command], { cwd, env });
  const cpu = new Map<number, number>();
  let [resident, proportional, stdout, stderr] = [0, 0, "", ""];
  child.stdout.on("data", (chunk) => (stdout += chunk));
  child.stderr.on("data", (chunk) => (stderr += chunk));
  const timer = setInterval(async () => {
    const tree = processTree(child.pid as number);
    const usages = await Promise.all(tree.map(usageOf));
    usages.forEach((usage, i) => usage && cpu.set(tree[i], usage.cpuSeconds ?? 0));
    resident = Math.max(
      resident,
      usages.reduce((sum, usage) => sum + (usage?.bytes ?? 0), 0),
    );
    proportional = Math.max(
      proportional,
      tree.reduce((sum, pid) => sum + proportionalBytes(pid), 0),
    );
  }, 100);
  return new Promise((resolve, reject) =>
    child.on("close", (code) => {
      clearInterval(timer);
      if (code !== 0) return reject(new Error(`${command.join(" ")} failed:\n${stderr}`));
      resolve({
        seconds: (performance.now() - started) / 1000,
        cpuSeconds: [...cpu.values()].reduce((sum, seconds) => sum + seconds, 0),
        residentMegabytes: resident / 2 ** 20,
        proportionalMegabytes: proportional / 2 ** 20,
        stdout,
      });
    }),
  );
}

function show({ seconds, cpuSeconds, residentMegabytes, proportionalMegabytes }: Cost): string {
  const memory = `${residentMegabytes.toFixed(0)} MB (PSS ${proportionalMegabytes.toFixed(0)})`;
  return `${seconds.toFixed(1)} s (CPU ${cpuSeconds.toFixed(1)}), ${memory}`;
}

/** Megabytes are judged, since a run must fit Gradescope's smallest container. */
function reportMemory(work: string, cost: Cost): void {
  report(`${work}: MB`, show(cost), cost.residentMegabytes, "≤", 700);
}

async function grade(
  submissions: string,
  course: string,
  mtlab = MTLAB,
): Promise<Cost & { records: GradedSubmission[] }> {
  const out = fs.mkdtempSync(path.join(folder, "grades-"));
  fs.writeFileSync(path.join(folder, "course.yaml"), course);
  const cost = await measure([...mtlab, "grade", submissions, "--jobs", "1", "--out", out, "--json"]);
  return { ...cost, records: JSON.parse(cost.stdout) };
}

/** nbgrader runs every cell of the same notebooks on the same kernel, with the public checks as its tests. */
async function nbgrader(python: string, notebooks: Record<string, Buffer>): Promise<Cost> {
  const course = writeTree(path.join(folder, "nbgrader"), {
    "nbgrader_config.py":
      'c.ClearSolutions.code_stub = {"typescript": "throw new Error();"}\nc.Execute.timeout = 900\n',
  });
  for (const place of ["source/course", "submitted/student-001/course"])
    writeTree(path.join(course, place), notebooks);
  await measure([...MTLAB, "kernel", "install", "--prefix", folder]);
  await measure([python, "-m", "nbgrader", "generate_assignment", "course"], course);
  return measure([python, "-m", "nbgrader", "autograde", "course"], course);
}

/** Grades the released commit's answers with that commit and with this one, in turns. Each side's better round counts. */
async function compareWithReleased(files: string[], course: string): Promise<void> {
  const kit = fs.mkdtempSync(path.join(folder, "released-"));
  fs.chmodSync(folder, 0o755);
  fs.chmodSync(kit, 0o755);
  execSync(`git -C "${packagePath()}" archive ${RELEASED} | tar -x && npm run build`, {
    cwd: kit,
    stdio: "pipe",
  });
  const notebooks = files.map((name) => [name, fs.readFileSync(path.join(kit, "solutions", name))]);
  const submission = writeTree(path.join(folder, "student-002"), Object.fromEntries(notebooks));
  const best = [Infinity, Infinity];
  for (const side of [0, 1, 0, 1]) {
    const { seconds, records } = await grade(
      submission,
      course,
      side ? MTLAB : [process.execPath, path.join(kit, "lab/bin/mtlab.js")],
    );
    if (records[0].score !== records[0].maxScore) throw new Error("The released answers lost points.");
    best[side] = Math.min(best[side], seconds);
  }
  const [theirs, ours] = best;
  report(
    "Time over the released commit's",
    `${ours.toFixed(1)} s against ${theirs.toFixed(1)} s`,
    ours / theirs,
    "≤",
    0.5,
  );
}

async function wholeSubmission(numbers: number[]): Promise<void> {
  const files = KIT.lessons.flatMap(({ id, number }) => (numbers.includes(number) ? [`${id}.ipynb`] : []));
  const notebooks = Object.fromEntries(
    files.map((name) => [name, fs.readFileSync(packagePath("solutions", name))]),
  );
  const ours = await grade(
    writeTree(path.join(folder, "student-001"), notebooks),
    `version: 1\nlessons: [${numbers}]`,
  );
  const [{ score, maxScore, tests }] = ours.records;
  if (score !== maxScore) throw new Error(`The solutions got ${score} of ${maxScore}.`);
  const work = `${files.length} notebooks, ${tests.length} tests`;
  reportMemory(work, ours);
  report(`${work}: seconds`, "on one core", ours.seconds, "≤", 60);
  await compareWithReleased(files, `version: 1\nlessons: [${numbers}]`);
  const python = process.env.MTLAB_JUDGE_PYTHON;
  if (!python) return console.error("Set MTLAB_JUDGE_PYTHON to measure nbgrader too.");
  const theirs = await nbgrader(python, notebooks);
  report("nbgrader autograde, times as long", show(theirs), theirs.seconds / ours.seconds, "≥", 1);
}

/** No two students' answers are the same text, so no grade is reused. */
async function wholeClass(size: number): Promise<void> {
  const submissions = path.join(folder, `class-${size}`);
  const expected = writeClass(submissions, size, { distinct: true });
  const cost = await grade(submissions, SHORT_COURSE);
  const right = cost.records.filter(({ student, score }) => expected[student].score === score).length;
  if (right !== size) throw new Error(`Only ${right} of ${size} students got the expected grade.`);
  reportMemory(`${size} students of lesson 04`, cost);
}

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: { lessons: { type: "string" }, sizes: { type: "string", default: "10,30,100" } },
  });
  const numbersIn = (text = ""): number[] => text.split(",").filter(Boolean).map(Number);
  await wholeSubmission(values.lessons ? numbersIn(values.lessons) : RELEASED_LESSONS);
  for (const size of numbersIn(values.sizes)) await wholeClass(size);
}

void main()
  .then(() => saveRun("grading", process.argv.length === 2 && Boolean(process.env.MTLAB_JUDGE_PYTHON)))
  .finally(() => fs.rmSync(folder, { recursive: true, force: true }));
