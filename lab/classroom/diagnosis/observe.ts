// Runs one probe on one input, where the answer lives, and reports what happened. Nothing here knows
// what is expected, so the same code serves a notebook's own process and the grader's sandbox.
import type { Functions } from "../probe/exercise";
import { NotWrittenError } from "../probe/todo";
import { tf, type Tensor } from "../../tensor";
import { startScope } from "../../tensor/kernels/engine";
import { withoutGradients } from "../../tensor/withhold-gradients";
import { loadExercise, type ProbeSource } from "../probe/load";
import { listenToDecoders, type Row } from "../probe/table-decoder";
import { type CellFrame, explainError } from "../cells/execute";
import { stoppingAfter } from "../cells/still-running";
import type { DecoderCall } from "./departure";
import { isIdentical, toLive, toPlain } from "./values";
import type { Line } from "./verdict";

const FAULTS = ["disposed", "changed", "leaked"] as const;
const MAX_MESSAGE = 600;
const MAX_CALLS = 500;

export interface Request {
  source: ProbeSource;
  /** The index among the exercise's probes. */
  probe: number;
  input: unknown;
  /** Saves the time that it takes to see whether the input was changed. */
  resultOnly?: boolean;
  /** After so long the answer is stopped, with the line of its loop. */
  seconds?: number;
  /** Also reports the answer's calls of a table's decoder. */
  withCalls?: boolean;
}

export type Observation =
  | {
      kind: "result";
      result: unknown;
      fault?: (typeof FAULTS)[number];
      leaked?: number;
      calls?: DecoderCall[];
      /** The function whose result was a promise, if one had to be waited for. */
      promised?: string;
    }
  /** `line` is where it arose, and `entered` the line of the answer's own function that led there. */
  | { kind: "error"; message: string; line?: Line; entered?: Line; beforeCall?: boolean; isStopped?: boolean }
  | { kind: "not-written"; functionName: string };

/** An answer under test, wherever it runs. */
export type Subject = (request: Request) => Promise<Observation>;

/** A function that is missing counts as not written. `onPromise` is told of each one that gives a promise. */
function watched(functions: Functions, onPromise: (name: string) => void): Functions {
  return new Proxy(functions, {
    get(target, name: string) {
      if (name === "then") return target[name];
      if (typeof target[name] !== "function")
        return () => {
          throw new NotWrittenError(name);
        };
      return new Proxy(target[name], {
        apply(...call) {
          const result: unknown = Reflect.apply(...call);
          if (result instanceof Promise) onPromise(name);
          return result;
        },
      });
    },
  });
}

const lineOf = ({ line, text, cell, defines }: CellFrame): Line => ({ line, text, home: [cell, ...defines] });

async function observe(functions: Functions, request: Request): Promise<Observation> {
  const probe = (await loadExercise(request.source)).probes[request.probe];
  const endScope = startScope();
  const calls: DecoderCall[] | undefined = request.withCalls ? [] : undefined;
  listenToDecoders(
    calls &&
      ((method, rows) =>
        void calls.push({ method, rows, line: explainError(new Error()).frames.map(lineOf)[0] })),
  );
  try {
    const inputs: Tensor[] = [];
    const input = toLive(request.input, inputs);
    const given = probe.mayChangeInput || request.resultOnly ? undefined : toPlain(input);
    const before = tf.memory().numTensors;
    const returned = new Set<Tensor>();
    let promised: string | undefined;
    const answers = watched(functions, (name) => (promised = name));
    const run = (): unknown => probe.run(answers, input);
    const read = async (): Promise<unknown> =>
      toPlain(await (request.seconds ? stoppingAfter(request.seconds, run) : run()), returned);
    const result = await (probe.forbidGradients ? withoutGradients(read) : read());
    if (calls) return { kind: "result", result, calls: calls.length > MAX_CALLS ? undefined : calls };
    const made = [...returned].filter((tensor) => !inputs.includes(tensor)).length;
    if (given !== undefined) {
      if (inputs.some((tensor) => tensor.isDisposed)) return { kind: "result", result, fault: "disposed" };
      if (!isIdentical(toPlain(input), given)) return { kind: "result", result, fault: "changed" };
    }
    const leaked = probe.forbidLeaks ? tf.memory().numTensors - before - made : 0;
    return leaked > 0
      ? { kind: "result", result, fault: "leaked", leaked }
      : { kind: "result", result, promised };
  } catch (error) {
    const { name, functionName } = (error ?? {}) as NotWrittenError;
    if (name === "NotWrittenError") return { kind: "not-written", functionName };
    if (name === "Interrupted") throw error;
    const { message, frames } = explainError(error);
    const lines = frames.map(lineOf);
    return {
      kind: "error",
      message: message.slice(0, MAX_MESSAGE),
      line: lines[0],
      entered: lines.at(-1),
      beforeCall: name === "UnrunnableError",
      isStopped: name === "StillRunning",
    };
  } finally {
    listenToDecoders(undefined);
    endScope();
  }
}

/** Functions of this process. */
export function localSubject(functions: Functions): Subject {
  return (request) => observe(functions, request);
}

const text = (value: unknown): string => String(value).slice(0, MAX_MESSAGE);

const readLine = (line?: Line): Line | undefined =>
  line ? { line: Number(line.line), text: text(line.text), home: line.home?.map(text) } : undefined;

const readRow = ({ sentence, fed }: Row): Row => ({
  sentence: Number(sentence),
  fed: Array.from(fed, Number),
});

const readCall = ({ method, rows, line }: DecoderCall): DecoderCall => ({
  method: method === "step" ? method : "select",
  rows: Array.from(rows, readRow),
  line: readLine(line),
});

/** The reply comes from a process that ran a student's code, so it may be anything. */
export function readReply(reply: unknown): Observation {
  try {
    const {
      kind,
      result,
      fault,
      leaked,
      calls,
      promised,
      message,
      line,
      entered,
      beforeCall,
      isStopped,
      functionName,
    } = reply as Record<string, unknown>;
    if (kind === "result")
      return {
        kind,
        result: toPlain(result),
        fault: FAULTS.find((known) => known === fault),
        leaked: Number(leaked) || undefined,
        calls: Array.isArray(calls) ? calls.slice(0, MAX_CALLS).map(readCall) : undefined,
        promised: promised ? text(promised) : undefined,
      };
    if (kind === "error")
      return {
        kind,
        message: text(message),
        line: readLine(line as Line),
        entered: readLine(entered as Line),
        beforeCall: beforeCall === true,
        isStopped: isStopped === true,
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
