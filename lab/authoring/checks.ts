// Computes what the public checks store: the reference's outputs, and the fingerprint of each known mistake.
import { stringify } from "devalue";
import type { ExerciseEntry } from "../classroom/course/catalog";
import type { Sources } from "../classroom/course/sources";
import { toleranceOf } from "../classroom/diagnosis/compare";
import { rowsFed } from "../classroom/diagnosis/departure";
import { examine, expectedOutputs, type Failure, type Test } from "../classroom/diagnosis/examine";
import { fingerprint } from "../classroom/diagnosis/fingerprint";
import { behaviourOf, matchingMistakes } from "../classroom/diagnosis/known-mistakes";
import { localSubject, type Subject } from "../classroom/diagnosis/observe";
import { publicTests, type StoredProbe } from "../classroom/diagnosis/stored";
import type { Row } from "../classroom/probe/table-decoder";
import { UserError } from "../shared/errors";
import { readAnswerModule } from "./answer-module";
import { referenceFunctions, subjectOfSource, variantsOf, variantSource } from "./evaluate";

/** Adds each wrong variant's behaviour to the probes that it fails, and sees that it can be told from the others. */
async function addMistakes(
  sources: Sources,
  entry: ExerciseEntry,
  tests: Test[],
  stored: StoredProbe[],
): Promise<void> {
  const module = readAnswerModule(sources, entry);
  const where = `solutions/src/${entry.topic}/${entry.id}.mistakes.ts`;
  const firstFailures: { id: string; test: Test; failure: Failure }[] = [];
  const { wrong } = await variantsOf(sources, entry);
  for (const mistake of wrong) {
    const { id, says } = mistake;
    if (wrong.some((other) => other.id === id && other.says !== says))
      throw new UserError(`${where}: two mistakes with different sentences have the id "${id}".`);
    const subject = await subjectOfSource(sources, module, variantSource(module, mistake));
    const failures = [];
    for (const test of tests) {
      const failure = await examine(test, stored[test.index].expected, subject);
      if (!failure) continue;
      failures.push({ id, test, failure });
      stored[test.index].mistakes.push({ id, says, ...behaviourOf(failure) });
    }
    if (failures.length === 0)
      throw new UserError(`${where}: "${id}" passes the public check. Add a case that shows it.`);
    const undefinedName = failures[0].failure.observations.find(
      (seen) => seen.kind === "error" && / is not defined$/.test(seen.message),
    );
    if (undefinedName?.kind === "error")
      throw new UserError(`${where}, "${id}": ${undefinedName.message}. Import it under \`add\`.`);
    firstFailures.push(failures[0]);
  }
  for (const { id, test, failure } of firstFailures) {
    const probe = stored[test.index];
    const twins = matchingMistakes(failure, probe.mistakes, toleranceOf(test.probe)).filter(
      (it) => it.id !== id,
    );
    // A mistake that an earlier probe shows gives way here to one that only this probe does.
    probe.mistakes = probe.mistakes.filter((it) => !twins.includes(it));
    const twin = twins.find((it) => firstFailures.some((first) => first.id === it.id && first.test === test));
    if (twin) {
      throw new UserError(
        `${where}: "${id}" and "${twin.id}" behave alike in ${test.probe.name}. Add a case that parts them, or give them one id.`,
      );
    }
  }
}

/** For each case, the rows that the reference feeds a table's decoder. Only a search feeds any. */
async function rowsOf({ source, index, cases }: Test, reference: Subject): Promise<Row[][]> {
  const rows: Row[][] = [];
  for (const { input } of cases) {
    const seen = await reference({ source, probe: index, input, withCalls: true });
    rows.push(rowsFed((seen.kind === "result" && seen.calls) || []));
  }
  return rows;
}

async function storedFor(sources: Sources, entry: ExerciseEntry): Promise<StoredProbe[]> {
  const answers = entry.kind === "target" ? entry.needs.map(entry.catalog.exercise) : [entry];
  const reference = localSubject(await referenceFunctions(sources, answers));
  const tests = await publicTests(entry);
  const stored: StoredProbe[] = [];
  for (const test of tests) {
    const expected = await expectedOutputs(test, reference);
    const failure = entry.kind === "exercise" && (await examine(test, expected, reference));
    if (failure) {
      const why =
        failure.broken ?? `It gives another result each time. ${failure.difference?.sentence ?? ""}`;
      throw new UserError(
        `The reference answer to ${entry.id} fails ${test.probe.name} for ${test.cases[failure.at].about}: ${why}`,
      );
    }
    const rows = entry.kind === "exercise" ? await rowsOf(test, reference) : [];
    const inputs = fingerprint(test.cases.map(({ input }) => input));
    stored.push({ inputs, expected, mistakes: [], ...(rows.flat().length > 0 && { rows }) });
  }
  if (entry.kind === "exercise") await addMistakes(sources, entry, tests, stored);
  return stored;
}

/** JSON with fractions cut to `digits` significant digits, or to that many decimals if that keeps more. */
export function roundedJson(value: unknown, digits: number): string {
  const round = (x: number): number => Number(Math.abs(x) < 1 ? x.toPrecision(digits) : x.toFixed(digits));
  return JSON.stringify(value, (_, item) =>
    typeof item === "number" && !Number.isInteger(item) ? round(item) : item,
  );
}

/** An exercise's part of data/course/NN-name.checks.json. */
export async function checkOf(sources: Sources, entry: ExerciseEntry): Promise<unknown[]> {
  return JSON.parse(roundedJson(JSON.parse(stringify(await storedFor(sources, entry))), 7));
}
