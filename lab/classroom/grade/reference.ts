// The reference answers, as the grader uses them: as text for the sandbox, and as the measure of time.
import type { ExerciseEntry } from "../course/catalog";
import { graderFile, type Modules } from "../course/modules";
import { remoteSubject, type Subject } from "../diagnosis/observe";
import { createRunner, SandboxFault } from "../sandbox/runner";

const REFERENCE_SECONDS = 900;

/** Something that the reference gave, and the seconds that it took on this machine. */
export interface Timed<Value> {
  value: Value;
  seconds: number;
}

/** The reference answers of these exercises, and of all that they rest on. */
export function referenceModules(entries: ExerciseEntry[]): Modules {
  const all = entries.flatMap((entry) => [...entry.needs.map(entry.catalog.exercise), entry]);
  const answers = all.filter(({ kind }) => kind === "exercise");
  return Object.fromEntries(
    answers.map(({ catalog, lesson, topic, id }) => [
      `${topic}/${id}`,
      graderFile(catalog, lesson)?.answers[`${topic}/${id}`] as string,
    ]),
  );
}

/** What the reference gives depends on no submission, so a process asks once for a whole class. */
const known = new Map<string, Timed<unknown>>();

/**
 * Runs `ask` on the reference for each of `entries` that has not been run with this seed. The reference gets a
 * sandbox like a student's, so the two times compare, and it has ended before a student's begins.
 */
export async function askReference<Value>(
  entries: ExerciseEntry[],
  seed: string,
  ask: (entry: ExerciseEntry, reference: Subject) => Promise<Value>,
): Promise<(entry: ExerciseEntry) => Timed<Value>> {
  const runner = createRunner();
  const keyOf = ({ catalog, id }: ExerciseEntry): string => `${catalog.folder} ${id} ${seed}`;
  try {
    for (const entry of entries.filter((candidate) => !known.has(keyOf(candidate)))) {
      const before = runner.seconds;
      try {
        const send = await runner.load(
          { answers: [], modules: referenceModules([entry]) },
          REFERENCE_SECONDS,
        );
        const value = await ask(
          entry,
          remoteSubject((request) => send(request, REFERENCE_SECONDS)),
        );
        known.set(keyOf(entry), { value, seconds: runner.seconds - before });
      } catch (error) {
        if (!(error instanceof SandboxFault)) throw error;
        throw new Error(`The reference answer of ${entry.id} failed in the sandbox: ${error.cause}`, {
          cause: error,
        });
      }
    }
  } finally {
    await runner.stop();
  }
  return (entry) => known.get(keyOf(entry)) as Timed<Value>;
}
