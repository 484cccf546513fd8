// The numbers that the public checks compare with. `npm run generate` writes them to data/course/.
import fs from "node:fs";
import { loadExercise, type ExerciseEntry } from "../course/catalog";
import { UserError } from "../io/errors";
import { packagePath } from "../io/paths";
import { seededRandom } from "../math/random";
import type { Test } from "./examine";
import type { Fingerprint } from "./fingerprint";
import type { KnownMistake } from "./known-mistakes";
import { fromWire } from "./wire";

export const CHECKS_VERSION = 1;

export interface StoredProbe {
  /** Of the public inputs, to notice a probe that has changed since. */
  inputs: Fingerprint;
  expected: unknown[];
  mistakes: KnownMistake[];
}

export interface StoredChecks {
  version: number;
  /** By exercise id, one for each probe. */
  exercises: Record<string, StoredProbe[]>;
}

export function checksPath(lesson: string): string {
  return packagePath("data", "course", `${lesson}.checks.json`);
}

const cache = new Map<string, { modified: number; checks: StoredChecks }>();

export function storedProbes({ lesson, id }: ExerciseEntry): StoredProbe[] {
  const file = checksPath(lesson);
  const modified = fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (modified !== undefined && cache.get(file)?.modified !== modified) {
    cache.set(file, { modified, checks: fromWire(fs.readFileSync(file, "utf8")) as StoredChecks });
  }
  const checks = cache.get(file)?.checks;
  if (checks?.version !== CHECKS_VERSION || !checks.exercises[id]) throw staleCheck(id);
  return checks.exercises[id];
}

export function staleCheck(id: string): UserError {
  return new UserError(
    `The stored numbers for "${id}" don't fit its check, which is no fault of the answer. ` +
      "Whoever changed the course or the shipped model must run `npm run generate`.",
  );
}

/** An exercise's probes with their cases drawn from `seed`. */
export async function drawTests(entry: Test["entry"], ...seed: (string | number)[]): Promise<Test[]> {
  const tests: Test[] = [];
  for (const [index, probe] of (await loadExercise(entry)).probes.entries()) {
    tests.push({
      entry,
      index,
      probe,
      cases: await probe.cases(seededRandom(...seed, entry.id, probe.name)),
    });
  }
  return tests;
}

export function publicTests(entry: Test["entry"]): Promise<Test[]> {
  return drawTests(entry, "public");
}
