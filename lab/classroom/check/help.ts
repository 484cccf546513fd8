// Help for an answer that failed in a running notebook. The edits are tried on a copy, which is made from the
// text of the cells that have run, so nothing that the notebook holds is changed.
import type { Functions } from "../probe/exercise";
import { tf, type Tensor } from "../../tensor";
import { startScope } from "../../tensor/kernels/engine";
import type { ExerciseEntry, LessonEntry } from "../course/catalog";
import type { Verdict } from "../diagnosis/verdict";
import { locate } from "../locate/locate";
import { confined, runTrials } from "../locate/trial";
import type { RunningNotebook } from "../cells/current";
import { inTime, quietlyWithin } from "../cells/execute";
import { extractAnswer, readProgram } from "../answers/extract";
import { linkAnswer } from "../answers/link";

const SECONDS_TO_COPY = 1;

/** `functions` are those that the check ran. `since` is when the verdict was shown. */
export async function withHelp(
  entry: ExerciseEntry,
  verdict: Verdict,
  { scope, stopIfInterrupted }: RunningNotebook,
  functions: Functions,
  since: number,
): Promise<Verdict> {
  const { catalog } = entry;
  const cells = scope.history.map(({ source }) => ({ cell_type: "code" as const, metadata: {}, source }));
  const program = readProgram({ cells }, catalog.lesson(entry.lesson) as LessonEntry);
  // What counts is the state now, and not that at an earlier check.
  program.statements = program.statements.filter(({ checks }) => !checks);
  const answer = extractAnswer(program, entry, []);
  if (!answer || answer.problem) return verdict;

  const kept: Tensor[] = [];
  const options = confined(scope.require, stopIfInterrupted, kept);
  const others = new Proxy({} as Functions, {
    get: (copies, name: string) => copies[name] ?? functions[name],
  });
  const called = new Set([
    ...entry.needs,
    ...answer.uses.flatMap((name) => catalog.defining(name)?.id ?? []),
  ]);
  const endScope = startScope();
  try {
    await quietlyWithin(SECONDS_TO_COPY, async () => {
      for (const other of [...called].map(catalog.exercise).filter(({ lesson }) => lesson === entry.lesson)) {
        const found = extractAnswer(program, other, []);
        if (found) Object.assign(others, await inTime(linkAnswer(found, others, options)));
      }
    });
    const spent = (): number => (performance.now() - since) / 1000;
    return await locate(entry, verdict, {
      answer,
      run: (trials) => runTrials(trials, others, options),
      spent,
    });
  } catch (error) {
    if ((error as Error | null)?.name === "OutOfTime") return verdict;
    throw error;
  } finally {
    endScope();
    tf.dispose(kept);
  }
}
