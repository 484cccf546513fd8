// Puts an answer through one probe: every case against the expected output, then the properties.
import type { Case, Probe } from "../probe/exercise";
import type { ProbeSource } from "../probe/load";
import { messageOf } from "../../shared/errors";
import type { ExerciseEntry } from "../course/catalog";
import { difference, toleranceOf, type Difference } from "./compare";
import type { Observation, Subject } from "./observe";
import { strayNumber } from "./relation";
import { toPlain } from "./values";

/** One probe of one exercise, with its cases drawn. */
export interface Test {
  entry: ExerciseEntry;
  source: ProbeSource;
  index: number;
  probe: Probe;
  cases: Case<unknown>[];
}

export interface Failure {
  /** What the answer did on each case, up to the first that was not written. */
  observations: Observation[];
  /** For each of those cases, whether it went right. */
  right: boolean[];
  /** The smallest case that shows the fault. */
  at: number;
  difference?: Difference;
  /** The sentence of the first property that broke. */
  broken?: string;
}

/** Runs one case. The result is the probe's interpretation of it, if the probe has one. */
export async function runCase(test: Test, given: Case<unknown>, subject: Subject): Promise<Observation> {
  const { entry, source, index, probe } = test;
  const seen = await subject({ source, probe: index, input: given.input });
  // A check can wait for any result, but the code that calls the answer in later lessons can't.
  const promised = seen.kind === "result" && entry.functions.find((name) => name === seen.promised);
  if (promised && !/\basync\b|\bPromise</.test(entry.stub ?? ""))
    return {
      kind: "error",
      message: `\`${promised}\` gives a promise, and must give its result at once. Take out \`async\`, and read a tensor with \`dataSync()\` or \`arraySync()\`.`,
      beforeCall: true,
    };
  if (seen.kind !== "result" || !probe.interpret) return seen;
  try {
    return { ...seen, result: toPlain(await probe.interpret(seen.result, given)) };
  } catch (error) {
    return { kind: "error", message: messageOf(error) };
  }
}

/** What a right answer gives for each case. It throws if the answer doesn't run cleanly. */
export async function expectedOutputs(test: Test, reference: Subject): Promise<unknown[]> {
  const outputs: unknown[] = [];
  for (const given of test.cases) {
    const seen = await runCase(test, given, reference);
    if (seen.kind === "result" && !seen.fault) {
      outputs.push(seen.result);
      continue;
    }
    const why = seen.kind === "error" ? seen.message : seen.kind === "result" ? seen.fault : "not written";
    throw new Error(
      `The reference answer to ${test.entry.id} fails ${test.probe.name} for ${given.about}: ${why}`,
    );
  }
  return outputs;
}

/** The first property that the output of one case breaks. One that can't be evaluated counts only if `strict`. */
export async function brokenProperty(
  test: Test,
  given: Case<unknown>,
  output: unknown,
  subject: Subject,
  strict: boolean,
): Promise<string | undefined> {
  const tolerance = toleranceOf(test.probe);
  const same = (a: unknown, b: unknown): boolean => !difference(toPlain(a), toPlain(b), tolerance);
  let lostSubject: unknown;
  const run = async (input: unknown): Promise<unknown> => {
    const seen = await runCase(test, { ...given, input }, subject).catch((error: unknown) => {
      throw (lostSubject = error);
    });
    if (seen.kind !== "result") throw new Error("The answer gave no result.");
    return seen.result;
  };
  for (const { broken, holds, onlyIfRight } of test.probe.properties ?? []) {
    if (onlyIfRight && !strict) continue;
    try {
      if (!(await holds({ input: given.input, output, run, same }))) return broken;
    } catch {
      // A time-out or a crash of the answer's process is the caller's to report.
      if (lostSubject) throw lostSubject;
      if (strict) return broken;
    }
  }
  return undefined;
}

/** Undefined if the answer passes. What it gave for each case is added to `results`. */
export async function examine(
  test: Test,
  expected: unknown[],
  subject: Subject,
  results: unknown[] = [],
): Promise<Failure | undefined> {
  const observations: Observation[] = [];
  const differences: (Difference | undefined)[] = [];
  for (const [i, given] of test.cases.entries()) {
    const seen = await runCase(test, given, subject);
    observations.push(seen);
    if (seen.kind === "not-written") break;
    if (seen.kind === "error") continue;
    results.push(seen.result);
    differences[i] = difference(seen.result, expected[i], toleranceOf(test.probe));
  }
  const right = observations.map((seen, i) => seen.kind === "result" && !seen.fault && !differences[i]);
  const first = right.indexOf(false);
  const failure = (at: number, broken?: string): Failure => ({
    observations,
    right: right.with(at, false),
    at,
    difference: differences[at],
    broken,
  });
  if (observations.at(-1)?.kind === "not-written") return failure(observations.length - 1);
  if (first >= 0 && (!differences[first] || differences[first].malformed)) return failure(first);
  // NaN breaks every property, and none of them is its cause.
  if (first >= 0 && Number.isNaN(strayNumber(observations[first], expected[first]))) return failure(first);

  for (const [i, seen] of observations.entries()) {
    if (seen.kind !== "result" || differences[i]?.malformed || i < first) continue;
    const broken = await brokenProperty(test, test.cases[i], seen.result, subject, first < 0);
    if (broken) return failure(i, broken);
  }
  return first < 0 ? undefined : failure(first);
}
