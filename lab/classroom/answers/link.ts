// Brings an extracted answer to life. It needs no compiler, no addon and no data file, so it runs in the sandbox.
import type { Functions } from "../probe/exercise";
import { NotWrittenError } from "../probe/todo";
import { UserError } from "../../shared/errors";
import {
  createScope,
  explainError,
  inTime,
  quietlyWithin,
  type ConvertedCell,
  type ScopeOptions,
} from "../cells/execute";

/** How long a statement may take: one that can set up what an answer uses, and any other experiment. */
export const SECONDS = { setUp: 8, experiment: 1 };

/** A top-level statement that is run for an answer. */
export interface Step extends ConvertedCell {
  /** Given if it may be an experiment. It then has that long, and may fail. */
  seconds?: number;
  /** Whether it computes or can change a value that the answer uses. */
  isSetUp?: boolean;
}

/** One exercise's answer, as plain data. */
export interface FoundAnswer {
  id: string;
  /** The functions that the exercise asks for. */
  functions: string[];
  /** Those of them that are missing, or still as they were handed out. */
  stubs: string[];
  /** The statements to run, in order. */
  cells: Step[];
  /** Those that the student wrote for it, as one cell. */
  listing?: string;
  /** The functions of other exercises that it calls. */
  uses: string[];
  /** Why it can't be run at all, such as a syntax error. */
  problem?: string;
  /** What its verdict should mention, such as a later cell that defines one of its names again. */
  remarks?: string[];
  /** Other ways to read the notebook, to try if this one fails. */
  others?: FoundAnswer[];
  /**
   * Given if a correction of the lesson's own lines bears on the answer. It is then judged in its place, and has
   * every reading, with and without the corrections. Outside this field, all code is as the student saved it.
   */
  corrected?: FoundAnswer;
}

/**
 * Modules that an answer may import. Left out are those that reach the network, those that show the text
 * of other functions (`v8`, `vm`), and every path, by which the kit's own tools could be loaded.
 */
const IMPORTABLE = new Set([
  ...["mtlab", "@tensorflow/tfjs", "@tensorflow/tfjs-core", "danfojs-node"],
  ...["assert", "assert/strict", "buffer", "crypto", "fs", "fs/promises", "path", "perf_hooks", "util"],
]);

export function importRefusal(id: string): string | undefined {
  if (IMPORTABLE.has(id.replace(/^node:(?!mtlab)/, ""))) return undefined;
  return `An answer can't import "${id}". Use mtlab and functions in your own cells.`;
}

/** What calling an answer throws if it failed before any call, so that no input is blamed. */
class UnrunnableError extends UserError {
  override name = "UnrunnableError";
}

export interface LinkOptions extends ScopeOptions {
  /** The notebook that holds the answer, where an error must name it. */
  file?: string;
}

/** A function that looks `name` up at each call. */
export function lateBound(functions: Functions, name: string): Functions[string] {
  return (...args) => {
    if (typeof functions[name] !== "function") throw new NotWrittenError(name);
    return functions[name](...args);
  };
}

/** An answer's functions, which work once each step has been run. A failure is kept until one of them is called. */
export function startLink(
  answer: FoundAnswer,
  others: Functions,
  options?: LinkOptions,
): { functions: Functions; steps: (() => Promise<void>)[] } {
  const scope = createScope(options);
  const file = options?.file;
  const [place, cure] = file ? [` in ${file}`, " Mend it there, and save that notebook."] : ["", ""];
  /** It is made at the call, so that its stack leads there, and not to the cell that loaded the answer. */
  function unrunnable(why: string, stackOfCause = ""): Error {
    const error = new UnrunnableError(`Your answer to \`${answer.id}\`${place} can't be run. ${why}${cure}`);
    return Object.assign(error, { stack: stackOfCause.replace(/^ +at async .*/gm, "") + error.stack });
  }
  let failure = answer.problem ? (): Error => unrunnable(answer.problem as string) : undefined;
  const earlier = Object.fromEntries(answer.uses.map((name) => [name, lateBound(others, name)]));
  for (const name of answer.uses) scope.set(name, earlier[name]);

  const steps = answer.cells.map((cell) => async (): Promise<void> => {
    if (failure) return;
    try {
      const run = (): Promise<unknown> => scope.run(cell, answer.id + place);
      await (cell.seconds ? quietlyWithin(cell.seconds, () => inTime(run())) : run());
      if (scope.get("earlierAnswers")) scope.set("earlierAnswers", async () => earlier);
    } catch (error) {
      const { name, stack } = (error ?? {}) as Error;
      if (name === "Interrupted") throw error;
      if (cell.seconds) return;
      failure = () =>
        name === "NotWrittenError" ? (error as Error) : unrunnable(explainError(error).message, `${stack}\n`);
    }
  });
  const own = new Proxy({} as Functions, {
    get(_, name: string) {
      if (failure) throw failure();
      return scope.get(name);
    },
  });
  return {
    steps,
    functions: Object.fromEntries(answer.functions.map((name) => [name, lateBound(own, name)])),
  };
}

export async function linkAnswer(
  answer: FoundAnswer,
  others: Functions,
  options?: LinkOptions,
): Promise<Functions> {
  const { functions, steps } = startLink(answer, others, options);
  for (const step of steps) await step();
  return functions;
}

/** The answers as they are checked and graded: first with the lesson's corrections, and then as they were saved. */
export function correctedFirst(answers: Map<string, FoundAnswer>): Map<string, FoundAnswer> {
  return new Map([...answers].map(([id, answer]) => [id, answer.corrected ?? answer]));
}

/** Judges `answers` with each reading of one of them, until that passes, and leaves it there. If none does, the first stands. */
export async function tryReadings<Result extends { status: string }>(
  answers: Map<string, FoundAnswer>,
  id: string,
  judge: () => Promise<Result>,
): Promise<Result> {
  const first = answers.get(id);
  const result = await judge();
  if (!first || result.status === "passed") return result;
  for (const reading of first.others ?? []) {
    answers.set(id, reading);
    const next = await judge();
    if (next.status === "passed") return next;
  }
  answers.set(id, first);
  return result;
}
