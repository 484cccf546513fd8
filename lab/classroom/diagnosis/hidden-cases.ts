// An exercise's hidden test: its probes on inputs from a secret seed, against the reference.
import type { Case } from "../probe/exercise";
import { UserError } from "../../shared/errors";
import { seededRandom, type Random } from "../../shared/random";
import type { ExerciseEntry } from "../course/catalog";
import { graderFile } from "../course/modules";
import { loadModule } from "../probe/load";
import { examine, expectedOutputs, type Failure, type Test } from "./examine";
import { FAULT_SENTENCES } from "./explain";
import type { Subject } from "./observe";
import { drawTests } from "./stored";
import type { Verdict } from "./verdict";

const ROUNDS = 3;

/** Further cases, by the name of the probe that runs them. */
export type ExtraCases = Record<string, (random: Random) => Case<unknown>[] | Promise<Case<unknown>[]>>;

export interface HiddenOptions {
  reference: Subject;
  seed: string;
}

export interface HiddenTest extends Test {
  expected: unknown[];
}

async function extraCasesOf({ catalog, lesson, topic, id }: ExerciseEntry): Promise<ExtraCases> {
  const modules = graderFile(catalog, lesson)?.hiddenCases ?? {};
  const name = `${topic}/${id}.hidden`;
  return name in modules ? (await loadModule<{ cases: ExtraCases }>({ modules, name })).cases : {};
}

/** The secret cases and the reference's outputs. They depend on no submission, so they can be used again. */
export async function hiddenTests(
  entry: ExerciseEntry,
  { reference, seed }: HiddenOptions,
): Promise<HiddenTest[]> {
  const { id } = entry;
  const tests = await drawTests(entry, "hidden", seed, 0);
  for (let round = 1; round < ROUNDS; round++) {
    for (const { index, cases } of await drawTests(entry, "hidden", seed, round)) {
      tests[index].cases = [...tests[index].cases, ...cases];
    }
  }
  for (const [name, draw] of Object.entries(await extraCasesOf(entry))) {
    const test = tests.find(({ probe }) => probe.name === name);
    if (!test) throw new UserError(`The hidden cases of ${id} are for ${name}, which is none of its probes.`);
    test.cases = [...test.cases, ...(await draw(seededRandom("extra", seed, id, name)))];
  }
  const hidden: HiddenTest[] = [];
  for (const test of tests) hidden.push({ ...test, expected: await expectedOutputs(test, reference) });
  return hidden;
}

/** Only sentences of ours: an answer that has seen a hidden input could put it in its error message. */
function discreetVerdict({ entry, probe }: Test, { observations, at, broken }: Failure): Verdict {
  const seen = observations[at];
  const reason = broken ?? (seen.kind === "result" && seen.fault ? FAULT_SENTENCES[seen.fault] : undefined);
  const what = seen.kind === "result" ? "gives a wrong result" : "throws";
  return {
    id: entry.id,
    status: seen.kind === "result" ? "failed" : "error",
    message: `\`${probe.name}\` passes the public check, but ${what} for other inputs.${reason ? ` ${reason}` : ""}`,
    details: [],
  };
}

/** Runs the secret cases. Run the public check first: its verdict says more, and may be shown in full. */
export async function runHiddenTests(tests: HiddenTest[], subject: Subject): Promise<Verdict> {
  for (const test of tests) {
    const failure = await examine(test, test.expected, subject);
    if (failure) return discreetVerdict(test, failure);
  }
  return { id: tests[0].entry.id, status: "passed", message: "Every hidden case is right.", details: [] };
}
