// The numbers that the public checks compare with. `mtlab build` writes them to data/course/.
import { unflatten } from "devalue";
import { UserError } from "../../shared/errors";
import { seededRandom } from "../../shared/random";
import type { ExerciseEntry } from "../course/catalog";
import { probeModules } from "../course/modules";
import { loadExercise, type ProbeSource } from "../probe/load";
import type { Row } from "../probe/table-decoder";
import type { Test } from "./examine";
import type { Fingerprint } from "./fingerprint";
import type { KnownMistake } from "./known-mistakes";

export const CHECKS_VERSION = 2;

export interface StoredProbe {
  /** Of the public inputs, to notice a probe that has changed since. */
  inputs: Fingerprint;
  expected: unknown[];
  mistakes: KnownMistake[];
  /** For a search, the rows that the reference feeds its decoder in each case. */
  rows?: Row[][];
}

export const checksName = (lesson: string): string => `data/course/${lesson}.checks.json`;

/** By exercise id, the file holds the probes as `devalue` flattens them, since JSON lacks NaN and maps. */
export interface ChecksFile {
  version: number;
  exercises: Record<string, unknown[]>;
}

export function storedProbes({ catalog, lesson, id }: ExerciseEntry): StoredProbe[] {
  const file = catalog.file<ChecksFile>(checksName(lesson), CHECKS_VERSION);
  if (file?.version !== CHECKS_VERSION || !file.exercises[id]) throw staleCheck(id);
  return unflatten(file.exercises[id]);
}

export function probeSource({ catalog, lesson, topic, id }: ExerciseEntry): ProbeSource {
  return { modules: probeModules(catalog, lesson), name: `${topic}/${id}.probe` };
}

export function staleCheck(id: string): UserError {
  return new UserError(
    `The stored numbers for "${id}" don't fit its check, which is no fault of the answer. ` +
      "Whoever changed the course or the shipped model must run `mtlab build`.",
  );
}

/** An exercise's probes with their cases drawn from `seed`. */
export async function drawTests(entry: ExerciseEntry, ...seed: (string | number)[]): Promise<Test[]> {
  const source = probeSource(entry);
  const tests: Test[] = [];
  for (const [index, probe] of (await loadExercise(source)).probes.entries()) {
    tests.push({
      entry,
      source,
      index,
      probe,
      cases: await probe.cases(seededRandom(...seed, entry.id, probe.name)),
    });
  }
  return tests;
}

export function publicTests(entry: ExerciseEntry): Promise<Test[]> {
  return drawTests(entry, "public");
}
