// Runs one probe on one input, where the answer lives, and reports what happened. Nothing here knows
// what is expected, so the same code serves a notebook's own process and the grader's sandbox.
import type { Functions } from "../probe/exercise";
import { NotWrittenError } from "../probe/todo";
import { tf, type Tensor } from "../../tensor";
import { loadExercise, type ProbeSource } from "../probe/load";
import { explainError } from "../cells/execute";
import { isIdentical, toLive, toPlain } from "./values";
import type { Line } from "./verdict";

const FAULTS = ["disposed", "changed", "leaked"] as const;
const MAX_MESSAGE = 600;

export interface Request {
  source: ProbeSource;
  /** The index among the exercise's probes. */
  probe: number;
  input: unknown;
  /** Saves the time that it takes to see whether the input was changed. */
  resultOnly?: boolean;
}

export type Observation =
  | { kind: "result"; result: unknown; fault?: (typeof FAULTS)[number] }
  | { kind: "error"; message: string; line?: Line; beforeCall?: boolean }
  | { kind: "not-written"; functionName: string };

/** An answer under test, wherever it runs. */
export type Subject = (request: Request) => Promise<Observation>;

function missingAsNotWritten(functions: Functions): Functions {
  return new Proxy(functions, {
    get(target, name: string) {
      if (typeof target[name] === "function" || name === "then") return target[name];
      return () => {
        throw new NotWrittenError(name);
      };
    },
  });
}

async function observe(functions: Functions, request: Request): Promise<Observation> {
  const probe = (await loadExercise(request.source)).probes[request.probe];
  // Unlike `tidy`, a scope that is opened by hand can span an `await`.
  tf.engine().startScope();
  try {
    const inputs: Tensor[] = [];
    const input = toLive(request.input, inputs);
    const given = probe.mayChangeInput || request.resultOnly ? undefined : toPlain(input);
    const before = tf.memory().numTensors;
    const returned = new Set<Tensor>();
    const result = toPlain(await probe.run(missingAsNotWritten(functions), input), returned);
    const made = [...returned].filter((tensor) => !inputs.includes(tensor)).length;
    if (given !== undefined) {
      if (inputs.some((tensor) => tensor.isDisposed)) return { kind: "result", result, fault: "disposed" };
      if (!isIdentical(toPlain(input), given)) return { kind: "result", result, fault: "changed" };
    }
    const leaked = probe.forbidLeaks && tf.memory().numTensors > before + made;
    return leaked ? { kind: "result", result, fault: "leaked" } : { kind: "result", result };
  } catch (error) {
    const { name, functionName } = (error ?? {}) as NotWrittenError;
    if (name === "NotWrittenError") return { kind: "not-written", functionName };
    if (name === "Interrupted") throw error;
    const { message, frames } = explainError(error);
    const line = frames[0] && { line: frames[0].line, text: frames[0].text };
    return {
      kind: "error",
      message: message.slice(0, MAX_MESSAGE),
      line,
      beforeCall: name === "UnrunnableError",
    };
  } finally {
    tf.engine().endScope();
  }
}

/** Functions of this process. */
export function localSubject(functions: Functions): Subject {
  return (request) => observe(functions, request);
}

/** The reply comes from a process that ran a student's code, so it may be anything. */
export function readReply(reply: unknown): Observation {
  try {
    const { kind, result, fault, message, line, beforeCall, functionName } = reply as Record<string, unknown>;
    const text = (value: unknown): string => String(value).slice(0, MAX_MESSAGE);
    if (kind === "result")
      return { kind, result: toPlain(result), fault: FAULTS.find((known) => known === fault) };
    if (kind === "error")
      return {
        kind,
        message: text(message),
        line: line ? { line: Number((line as Line).line), text: text((line as Line).text) } : undefined,
        beforeCall: beforeCall === true,
      };
    if (kind === "not-written") return { kind, functionName: text(functionName) };
  } catch {
    // It is reported below, like a reply of no known kind.
  }
  return { kind: "error", message: "The answer's process sent a reply that cannot be read." };
}

/** Functions of another process, where `send` reaches a `localSubject`. What `send` throws is passed on. */
export function remoteSubject(send: (request: Request) => Promise<unknown>): Subject {
  return async (request) => readReply(await send(request));
}
