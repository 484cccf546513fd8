// Help for an answer that failed in the sandbox. The edits are tried there too, under the same limits.
import type { ExerciseEntry } from "../course/catalog";
import type { Verdict } from "../diagnosis/verdict";
import { SandboxFault, secondsHere, type Assembly, type Runner } from "./runner";

const SECONDS = { loading: 5, all: 2.9, least: 0.3 };

/** `assembly` holds the answer that `verdict` is about. */
export async function withHelp(
  entry: ExerciseEntry,
  verdict: Verdict,
  runner: Runner,
  assembly: Assembly,
): Promise<Verdict> {
  const own = assembly.answers.find(({ found }) => found.id === verdict.id);
  if (!own || own.found.problem) return verdict;
  const { locate } = await import("../locate/locate");
  try {
    const send = await runner.load(assembly, secondsHere(SECONDS.loading));
    // The time that both processes worked, so that a busy machine gives the same help as an idle one.
    const worked = (): number => runner.seconds + (process.cpuUsage().user + process.cpuUsage().system) / 1e6;
    const [work, clock] = [worked(), performance.now()];
    const spent = (): number => Math.min(worked() - work, (performance.now() - clock) / 1000);
    const limit = (): number => Math.max(SECONDS.least, SECONDS.all - spent());
    return await locate(entry, verdict, {
      answer: own.found,
      run: (trials) => send({ trials, forbidden: own.forbidden }, limit()),
      spent,
    });
  } catch (error) {
    if (error instanceof SandboxFault) return verdict;
    throw error;
  }
}
