// Runs converted cells. The kernel, `--using`, `mtlab check` and the grader's child all run them here.
// It needs neither tslab nor an addon, so it loads under Node's permission model.
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { setScreen } from "../../plot/display";
import { findCellLinesWith, messageOf } from "../../shared/errors";
import { host } from "../../shared/host";

/** What the JavaScript of a cell calls the object that holds the notebook's names. */
export const NAMES = "$notebook";
/** What it calls at every turn of a loop, and with the result of every `await`. */
export const TURN = "$turn";

/** A reason why a cell cannot run. Lines and columns count from 1. */
export interface Diagnostic {
  line: number;
  column: number;
  length: number;
  message: string;
}

/** An `import`. `names` maps each local name to the exported one, or to `*` for the whole module. */
export interface CellImport {
  from: string;
  names: Record<string, string>;
  line: number;
}

/** A converted cell. It is plain JSON, so it can be sent to another process. */
export interface ConvertedCell {
  source: string;
  /** If there are any, the cell cannot run. */
  diagnostics: Diagnostic[];
  /** A function expression. */
  javascript: string;
  /** A source map's `mappings`, from `javascript` to the lines of `source`. */
  mappings: string;
  imports: CellImport[];
  /** The values that the cell declares at its top level, without its imports. */
  defines: string[];
  /** The names that it takes from elsewhere: other cells, or globals such as `Math`. */
  uses: string[];
}

/** A line of a cell that was running when an error was thrown. */
export interface CellFrame {
  /** The label that the cell was run with. */
  cell: string;
  /** The names that the cell declares. */
  defines: string[];
  line: number;
  text: string;
}

export interface ScopeOptions {
  /** Where the notebook lies. Default: the working folder. */
  folder?: string;
  /** Loads what cells import. Default: the host's `require`. */
  require?: (id: string) => unknown;
  /** Called at every turn of a loop in a cell and after every `await`, so keep it cheap. Throw to stop the cell. */
  onTurn?: () => void;
  /** Names that it has from the start. */
  names?: Record<string, unknown>;
}

/** The top-level names of one notebook. Cells look a name up each time they use it. */
export interface Scope {
  /** Runs a cell and gives the value of its last expression. `label` names the cell in errors. */
  run(cell: ConvertedCell, label?: string): Promise<unknown>;
  /** The current value of a name, or `undefined`. */
  get(name: string): unknown;
  /** Defines or replaces a name, also for the functions that already call it. */
  set(name: string, value: unknown): void;
  /** The names that are defined now. */
  names(): string[];
  /** The cells that have been run in it, in order. */
  history: ConvertedCell[];
  /** Loads a module as its cells do. */
  require(id: string): unknown;
  /** The import from which a name has its value, if it has. `name` is what the module calls that. */
  originOf(name: string): { from: string; name: string } | undefined;
}

/** Thrown into a cell's code when the time that `quietlyWithin` gave it is up. */
export class OutOfTime extends Error {
  override name = "OutOfTime";
}

let deadline = Infinity;
let listener: (() => void) | undefined;

/** Calls `next` at every turn of any cell's code from now on, and gives the function that had them. */
export function atEveryTurn(next: typeof listener): typeof listener {
  const previous = listener;
  listener = next;
  return previous;
}

/** Gives up waiting for a cell's promise when the time that `quietlyWithin` gave is up. */
export function inTime<Value>(promise: Promise<Value>): Promise<Value> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(
      () => reject(new OutOfTime("It took too long.")),
      Math.max(0, deadline - performance.now()),
    );
    promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Runs `work` without its printing and plots, and stops the code of any cell that it runs after `seconds`. */
export async function quietlyWithin<Value>(seconds: number, work: () => Promise<Value>): Promise<Value> {
  const before = { deadline, console: { ...console }, screen: setScreen(() => {}) };
  for (const name of ["log", "info", "debug", "warn", "error", "table", "dir"] as const)
    console[name] = () => {};
  deadline = Math.min(deadline, performance.now() + seconds * 1000);
  try {
    return await work();
  } finally {
    deadline = before.deadline;
    Object.assign(console, before.console);
    setScreen(before.screen);
  }
}

/** Every cell that has run. Its place in this list is in its file name, and so in stack traces. */
const ran: { cell: ConvertedCell; label: string }[] = [];

type Compiled = (...args: unknown[]) => unknown;
const copies = new WeakMap<ConvertedCell, Compiled>();

/** Makes an empty scope. */
export function createScope({ folder = ".", onTurn = () => {}, ...options }: ScopeOptions = {}): Scope {
  const load = options.require ?? ((id: string) => host.require(id, folder));
  // A name that no cell has defined is found in the prototype: it is a global, or an error.
  const elsewhere = Object.create(null);
  const names: Record<string, unknown> = Object.create(elsewhere);

  const history: Scope["history"] = [];
  const imported: { local: string; value: unknown; from: string; name: string }[] = [];

  function turn(value: unknown): unknown {
    onTurn();
    listener?.();
    if (deadline < Infinity && performance.now() > deadline) throw new OutOfTime("It took too long.");
    return value;
  }

  function set(name: string, value: unknown): void {
    Object.defineProperty(names, name, { value, writable: true, enumerable: true, configurable: true });
  }

  function expectName(name: string): void {
    if (name in elsewhere) return;
    const missing = (): never => {
      throw new ReferenceError(`${name} is not defined`);
    };
    const lookup = Object.hasOwn(globalThis, name)
      ? { value: Reflect.get(globalThis, name), writable: true }
      : { get: missing, set: (value: unknown) => set(name, value) };
    Object.defineProperty(elsewhere, name, lookup);
  }

  function runImport({ from, names: wanted }: CellImport): void {
    const exported = load(from) as Record<string, unknown>;
    for (const [local, name] of Object.entries(wanted)) {
      if (name === "*" || (name === "default" && !exported.__esModule)) set(local, exported);
      else if (name in exported) set(local, exported[name]); // otherwise it is a type
      imported.push({ local, value: get(local), from, name });
    }
  }

  async function run(cell: ConvertedCell, label = "cell"): Promise<unknown> {
    const [problem] = cell.diagnostics;
    if (problem) throw new SyntaxError(`${label}, line ${problem.line}: ${problem.message}`);
    [...cell.uses, ...cell.defines].forEach(expectName);
    cell.imports.forEach(runImport);
    history.push(cell);
    // A cell without a source map is an edited copy, of which there may be thousands.
    const filename = cell.mappings ? `mtlab-cell-${ran.push({ cell, label }) - 1}` : "mtlab-copy";
    if (cell.mappings || !copies.has(cell))
      copies.set(cell, host.evaluate(cell.javascript, filename) as Compiled);
    return (copies.get(cell) as Compiled)(names, turn, load);
  }

  const get = (name: string): unknown => (Object.hasOwn(names, name) ? names[name] : undefined);
  const originOf: Scope["originOf"] = (name) =>
    imported.findLast(
      ({ local, value }) => value === get(name) && (local === name || value instanceof Object),
    );
  for (const [name, value] of Object.entries(options.names ?? {})) set(name, value);
  return { run, get, set, names: () => Object.keys(names), history, originOf, require: load };
}

// Node keeps 10 frames, and a tensor operation alone can be deeper than that.
Error.stackTraceLimit = Math.max(Error.stackTraceLimit, 60);

findCellLinesWith((error) => explainError(error).frames[0]);

/** An error's message in the student's own names, and the lines of cells that led to it, innermost first. */
export function explainError(error: unknown): { message: string; frames: CellFrame[] } {
  const stack = String((error as Error | null)?.stack ?? "");
  const frames = [...stack.matchAll(/mtlab-cell-(\d+):(\d+):(\d+)/g)].flatMap(([, index, row, column]) => {
    if (!ran[Number(index)]) return [];
    const { cell, label } = ran[Number(index)];
    const map = new TraceMap({ version: 3, sources: [label], names: [], mappings: cell.mappings });
    const { line } = originalPositionFor(map, { line: Number(row), column: Number(column) - 1 });
    const text = cell.source.split(/\r\n?|[\n\u2028\u2029]/)[(line ?? 0) - 1];
    return line === null || text === undefined ? [] : [{ cell: label, defines: cell.defines, line, text }];
  });
  return { message: messageOf(error).replaceAll(`${NAMES}.`, ""), frames };
}
