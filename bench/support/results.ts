// How every benchmark reports: a line for each figure as it comes, and a result file once a whole run has ended.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export const RESULTS = path.join(__dirname, "..", "results");
export const RESULTS_VERSION = 1;

export interface Figure {
  name: string;
  /** Text, so that it keeps the digits that were reported. */
  value: string;
  detail: string;
  /** Such as "≥ 1.1". It is judged before the value is rounded. */
  target?: string;
  isMet?: boolean;
}

export interface Run {
  version: number;
  benchmark: string;
  machine: string;
  figures: Figure[];
}

const figures: Figure[] = [];

export function formatNumber(value: number): string {
  if (Number.isInteger(value) || Math.abs(value) >= 100) return Math.round(value).toLocaleString("en");
  return Math.abs(value) < 0.005 ? value.toExponential(1) : value.toFixed(2);
}

/** Prints a figure, and keeps it for `saveRun`. A missed target makes the benchmark exit with 1. */
export function report(name: string, detail: string, value: number, relation?: "≤" | "≥", bound = 0): void {
  const figure: Figure = { name, value: formatNumber(value), detail };
  if (relation) {
    // A target may itself be a peer's measured figure.
    figure.target = `${relation} ${String(bound).length > 6 ? formatNumber(bound) : bound}`;
    figure.isMet = relation === "≤" ? value <= bound : value >= bound;
    if (!figure.isMet) process.exitCode = 1;
  }
  figures.push(figure);
  const verdict = relation ? ` ${figure.target} ${figure.isMet ? "met" : "MISSED"}` : "";
  console.log(`${name.padEnd(48)} ${detail.padEnd(48)} ${figure.value}${verdict}`);
}

/** Virtual machines call every generation "AMD EPYC", so the family and the model tell those that we have met apart. */
function machineKind(): string {
  const info = fs.existsSync("/proc/cpuinfo") ? fs.readFileSync("/proc/cpuinfo", "utf8") : "";
  const [, family, model] = /AuthenticAMD\ncpu family\s*: (\d+)\nmodel\s*: (\d+)/.exec(info) ?? [];
  let processor = os.cpus()[0].model.trim();
  if (family === "25" && Number(model) < 16) processor = "Zen 3";
  if (family === "26") processor = "Zen 5";
  return `${processor}, ${os.cpus().length} cores`;
}

/**
 * Replaces the benchmark's result file for this kind of machine, whether or not its targets were met.
 * Arguments choose a part of the work or change it, so by default only a run with none is whole.
 */
export function saveRun(benchmark: string, isWhole: boolean = process.argv.length === 2): void {
  if (!isWhole)
    return console.error("This was not the whole, standard run, so bench/results/ stays as it is.");
  const machine = machineKind();
  const run: Run = { version: RESULTS_VERSION, benchmark, machine, figures };
  const file = `${benchmark}.${machine.toLowerCase().replace(/\W+/g, "-")}.json`;
  fs.writeFileSync(path.join(RESULTS, file), `${JSON.stringify(run, null, 2)}\n`);
  console.error(`Wrote bench/results/${file}.`);
}
