// Runs edited copies of an answer, where the answer lives. Each copy gets a scope of its own, so it changes
// nothing of the notebook's. Its code reports every value that it computes, and that is how it is stopped:
// no timer can interrupt a loop in a browser's worker. Nothing here knows what is expected.
import type { Functions } from "../probe/exercise";
import { tf, type Tensor } from "../../tensor";
import { startScope } from "../../tensor/kernels/engine";
import { localSubject, type Observation, type Request } from "../diagnosis/observe";
import { isIdentical, toPlain } from "../diagnosis/values";
import { inTime, quietlyWithin, type ScopeOptions } from "../cells/execute";
import { linkAnswer, type FoundAnswer } from "../answers/link";
import { emptyTrace, MAX_SIZE, record, type Trace } from "./trace";
import { withPlainTensors } from "./plain-tensors";

/** What a copy's code calls with each value: `$see(site, value)`. */
export const SEE = "$see";
export const ENDLESS = "It does not end.";

const STEPS_FOR_A_TENSOR = 30;
const MAX_KEPT_VALUES = 400;

/** One case, for several versions of an answer. */
export interface Trials {
  answer: FoundAnswer;
  /** For each version, the JavaScript of the statements that differ from the answer's, by their index. */
  versions: Record<number, string>[];
  request: Request;
  /** How many values each version may compute. */
  steps: number;
  /** For all versions together. Those that were not reached are missing from the reply. */
  seconds: number;
  /** `input` also finds where the arguments are first changed, which is slow. `values` keeps the values themselves. */
  trace?: boolean | "input" | "values";
  /** For versions that have run cleanly on small cases: the other answers call them too, on the fast backend. */
  onRealModel?: boolean;
}

function snapshot(value: unknown): unknown {
  try {
    return toPlain(value);
  } catch {
    return "disposed";
  }
}

/**
 * The options for a copy's scope: it can't reach files or the process, and its globals are its own.
 * The tensors that it keeps are added to `kept`.
 */
export function confined(
  require: (id: string) => unknown,
  onTurn?: () => void,
  kept: Tensor[] = [],
): ScopeOptions {
  const noting =
    <Args extends unknown[]>(make: (...args: Args) => Tensor) =>
    (...args: Args) =>
      kept[kept.push(make(...args)) - 1];
  const ownTf = { ...tf, keep: noting(tf.keep), variable: noting(tf.variable) };
  function load(id: string): unknown {
    if (id === "mtlab") return { ...(require(id) as object), tf: ownTf };
    if (id.startsWith("@tensorflow/")) return ownTf;
    return /^(danfojs-node|(node:)?(assert.*|util))$/.test(id) ? require(id) : {};
  }
  const loaded = new Map<string, unknown>();
  return {
    onTurn,
    names: { process: undefined, globalThis: Object.create(globalThis) },
    require: (id) => loaded.get(id) ?? loaded.set(id, load(id)).get(id),
  };
}

async function runVersion(
  { answer, request, steps, trace: isTraced, onRealModel }: Trials,
  version: Record<number, string>,
  others: Functions,
  options: ScopeOptions,
): Promise<{ seen: Observation; trace?: Trace }> {
  const trace = emptyTrace();
  let given: { args: unknown[]; before: unknown } | undefined;
  const watching =
    (call: Functions[string]): Functions[string] =>
    (...args) => {
      if (isTraced === "input") given = { args, before: snapshot(args) };
      const result = call(...args);
      return result instanceof Promise ? inTime(result) : result;
    };
  function see(site: number, value: { length?: number } | undefined): unknown {
    trace.steps += value instanceof tf.Tensor ? STEPS_FOR_A_TENSOR : 1;
    if (trace.steps > steps || (value?.length as number) > MAX_SIZE) throw new RangeError(ENDLESS);
    trace.last = site;
    if (isTraced === "values") {
      if (trace.values.length < MAX_KEPT_VALUES) trace.values.push([site, snapshot(value)]);
    } else if (isTraced) record(trace, site, value);
    if (given && !isIdentical(snapshot(given.args), given.before)) trace.first.input ??= site;
    return value;
  }
  function onTurn(): void {
    options.onTurn?.();
    trace.turns++;
    if (++trace.steps > steps) throw new RangeError(ENDLESS);
  }
  const cells = answer.cells.map((cell, i) => (version[i] ? { ...cell, javascript: version[i] } : cell));
  const names = { ...options.names, globalThis: Object.create(globalThis), [SEE]: see };
  const replaced = onRealModel ? { ...others } : {};
  const endScope = startScope();
  try {
    const own = await inTime(linkAnswer({ ...answer, cells }, others, { ...options, names, onTurn }));
    if (onRealModel) Object.assign(others, own);
    const functions = new Proxy(own, {
      get: (_, name: string) => (Object.hasOwn(own, name) ? watching(own[name]) : others[name]),
    });
    return { seen: await localSubject(functions)(request), trace: isTraced ? trace : undefined };
  } finally {
    // Whatever it left waiting stops as soon as it wakes.
    steps = 0;
    Object.assign(others, replaced);
    endScope();
  }
}

/** `others` are the functions of other exercises. `options` come from `confined`. */
export async function runTrials(
  trials: Trials,
  others: Functions,
  options: ScopeOptions,
): Promise<unknown[]> {
  const [replies, end] = [[] as unknown[], performance.now() + 1000 * trials.seconds];
  async function runAll(): Promise<void> {
    for (const version of trials.versions) {
      const reply = await runVersion(trials, version, others, options);
      if (performance.now() > end) return;
      replies.push(reply);
    }
  }
  try {
    const run = (): Promise<void> => quietlyWithin(trials.seconds, runAll);
    await (trials.onRealModel ? run() : withPlainTensors(run));
  } catch (error) {
    if ((error as Error | null)?.name !== "OutOfTime") throw error;
  }
  return replies;
}
