// How often does a mistake that nobody listed get a name or a line? Puts each answer of bench/answers/ into its
// lesson's notebook, and checks it as the grader does.   npm run bench -- answers development|further|held-out [ID | NUMBER]…
//
// The answers are model-written, without sight of the lists of mistakes or of the code that finds lines.
// Each begins with `=== wrong|right ID | note`, and a faulty line ends with `//!`.
import "../lab/shared/node/install-host";
import fs from "node:fs";
import { ownCourse } from "../lab/classroom/course/course-file";
import { diagnose } from "../lab/classroom/diagnosis/diagnose";
import { hiddenTests, runHiddenTests } from "../lab/classroom/diagnosis/hidden-cases";
import { localSubject, remoteSubject } from "../lab/classroom/diagnosis/observe";
import type { Verdict } from "../lab/classroom/diagnosis/verdict";
import { assemble } from "../lab/classroom/grade/exam";
import { findAnswers } from "../lab/classroom/answers/find";
import { tryReadings } from "../lab/classroom/answers/link";
import { readNotebook } from "../lab/classroom/notebook/read";
import { withHelp } from "../lab/classroom/sandbox/help";
import { createRunner, SandboxFault } from "../lab/classroom/sandbox/runner";
import { packagePath } from "../lab/shared/node/paths";
import { useBackend } from "../lab/tensor";
import { referenceFunctions } from "../lab/authoring/evaluate";
import { KIT, SOURCES } from "../tests/support/catalog";
import { median } from "./support/peer";
import { report, saveRun } from "./support/results";

const SECONDS = 5;
const runner = createRunner();

async function judge(id: string, source: string): Promise<{ verdict: Verdict; seconds: number }> {
  const entry = KIT.exercise(id);
  const notebook = readNotebook(packagePath("solutions", `${entry.lesson}.ipynb`));
  for (const cell of notebook.cells) if (cell.id === id) cell.source = source;
  const { answers } = findAnswers([{ name: entry.lesson, notebook }], KIT);
  const assembly = () => assemble(entry, answers, ownCourse());
  let isPublic = true;
  const verdict = await tryReadings(answers, id, async (): Promise<Verdict> => {
    try {
      const send = await runner.load(assembly(), SECONDS);
      const subject = remoteSubject((request) => send(request, SECONDS));
      const shown = await diagnose(entry, subject);
      if (shown.status !== "passed") return shown;
      isPublic = false;
      const reference = localSubject(await referenceFunctions(SOURCES, [entry]));
      return await runHiddenTests(await hiddenTests(entry, { reference, seed: "bench" }), subject);
    } catch (error) {
      if (!(error instanceof SandboxFault)) throw error;
      return { id, status: "error", message: error.message, details: [] };
    }
  });
  const start = performance.now();
  const helped = isPublic ? await withHelp(entry, verdict, runner, assembly()) : verdict;
  return { verdict: helped, seconds: (performance.now() - start) / 1000 };
}

/** A name can't be scored by a program, so its sentence is printed beside the answer's note. */
function outcomeOf(label: string, { status, mistake, lines = [] }: Verdict, faulty: number[]): string {
  if (label === "right") return status === "passed" ? "right, passed" : "RIGHT, FAILED";
  if (status === "passed") return "NOT CAUGHT";
  if (lines.some(({ line }) => faulty.includes(line))) return mistake ? "named and located" : "located";
  if (lines.length > 0) return mistake ? "named, OTHER LINE" : "OTHER LINE";
  return mistake ? "named" : "UNEXPLAINED";
}

function reportCounts(counts: Record<string, number>): void {
  const countOf = (outcomes: RegExp): number =>
    Object.entries(counts).reduce((sum, [outcome, count]) => sum + (outcomes.test(outcome) ? count : 0), 0);
  const right = /^right/i;
  const wrong = /^(?!right)/i;
  for (const [name, outcomes, among, relation, target] of [
    ["Wrong answers that were caught", /^(?!right|NOT CAUGHT)/i, wrong, "≥", 100],
    ["Named or located", /named|located/, wrong, "≥", 85],
    ["Given only a line that is not marked as faulty", /OTHER LINE/, wrong, "≤", 3],
    ["Right answers that failed", /FAILED/, right, "≤", 0],
  ] as const) {
    const count = countOf(outcomes);
    const total = countOf(among);
    if (total > 0) report(`${name}, %`, `${count} of ${total}`, (100 * count) / total, relation, target);
  }
}

async function main([half = "development", ...chosen]: string[]): Promise<void> {
  await useBackend("wasm");
  const file = fs.existsSync(half) ? half : packagePath("bench", "answers", `${half}.txt`);
  const [counts, times] = [{} as Record<string, number>, [] as number[]];
  for (const [i, text] of fs.readFileSync(file, "utf8").split(/^=== /m).slice(1).entries()) {
    const [head, ...lines] = text.trimEnd().split("\n");
    const [label, id] = head.split(" ");
    if (chosen.length > 0 && !chosen.includes(id) && !chosen.includes(String(i + 1))) continue;
    const faulty = lines.flatMap((line, at) => (line.endsWith("//!") ? at + 1 : []));
    const { verdict, seconds } = await judge(id, lines.join("\n").replaceAll(" //!", ""));
    const outcome = outcomeOf(label, verdict, faulty);
    counts[outcome] = (counts[outcome] ?? 0) + 1;
    if (label === "wrong") times.push(seconds);
    console.log(`${i + 1}. ${outcome} (${seconds.toFixed(1)} s): ${head}`);
    if (verdict.status !== "passed")
      for (const sentence of [verdict.message, ...verdict.details]) console.log(`      ${sentence}`);
  }
  await runner.stop();
  console.table(counts);
  reportCounts(counts);
  if (times.length > 0)
    report("Seconds of help, at most", `the median is ${median(times).toFixed(1)}`, Math.max(...times));
  saveRun("answers", half === "held-out" && chosen.length === 0);
}

void main(process.argv.slice(2));
