// Other people's answers, ready to be asked about. They run in the sandbox, and so do their edited copies.
import type { Work } from "../questions/question";
import { SandboxFault, secondsHere, type Runner, type Send } from "./runner";

const SECONDS_TO_LOAD = 5;

/** `answers` have each answer after those that it needs. It throws a `SandboxFault` if they can't be loaded. */
export async function sandboxWork(runner: Runner, answers: Work["answers"]): Promise<Work> {
  const assembly = { answers: [...answers.values()].map((found) => ({ found, forbidden: [] })), modules: {} };
  const load = (): Promise<Send> => runner.load(assembly, secondsHere(SECONDS_TO_LOAD));
  let send = await load();
  return {
    answers,
    async run(trials) {
      try {
        return await send({ trials, forbidden: [] }, trials.seconds + 1);
      } catch (error) {
        if (!(error instanceof SandboxFault)) throw error;
        send = await load();
        return [];
      }
    },
  };
}
