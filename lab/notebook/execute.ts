// Runs converted cells. The kernel, `--using`, `mtlab check` and the grader's child all run them here.
// It needs neither tslab nor an addon, so it loads under Node's permission model.
import { createRequire, SourceMap, type SourceMapPayload, type SourceMapping } from "node:module";
import path from "node:path";
import vm from "node:vm";
import { messageOf } from "../io/errors";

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
  line: number;
  text: string;
}

export interface ScopeOptions {
  /** Where the notebook lies. Default: the working folder. */
  folder?: string;
  /** Loads what cells import. Default: `notebookRequire(folder)`. */
  require?: (id: string) => unknown;
  /** Called at every turn of a loop in a cell and after every `await`, so keep it cheap. Throw to stop the cell. */
  onTurn?: () => void;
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
}

/** Packages that a notebook always gets from mtlab's own installation, so that there is one tensor engine. */
export const OUR_PACKAGES = /^(mtlab|tslab|danfojs-node|@tensorflow\/[^/]+)(\/|$)/;

/** `require` for a notebook in `folder`, which need not be anywhere near the package. */
export function notebookRequire(folder: string): (id: string) => unknown {
  const [ours, theirs] = [createRequire(__filename), createRequire(path.resolve(folder, "notebook.js"))];
  return (id) => (OUR_PACKAGES.test(id) ? ours(id === "mtlab" ? libraryFile() : id) : theirs(id));
}

/** The compiled library, also when this file runs from its source. */
function libraryFile(): string {
  return path.resolve(__dirname, __filename.endsWith(".ts") ? "../../dist/lab" : "..", "index.js");
}

/** Every cell that has run. Its place in this list is in its file name, and so in stack traces. */
const ran: { cell: ConvertedCell; label: string }[] = [];

/** Makes an empty scope. */
export function createScope({ folder = ".", onTurn = () => {}, ...options }: ScopeOptions = {}): Scope {
  const load = options.require ?? notebookRequire(folder);
  // A name that no cell has defined is found in the prototype: it is a global, or an error.
  const elsewhere = Object.create(null);
  const names: Record<string, unknown> = Object.create(elsewhere);

  const turn = (value: unknown): unknown => (onTurn(), value);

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
    }
  }

  async function run(cell: ConvertedCell, label = "cell"): Promise<unknown> {
    const [problem] = cell.diagnostics;
    if (problem) throw new SyntaxError(`${label}, line ${problem.line}: ${problem.message}`);
    [...cell.uses, ...cell.defines].forEach(expectName);
    cell.imports.forEach(runImport);
    const filename = `mtlab-cell-${ran.push({ cell, label }) - 1}`;
    return vm.runInThisContext(cell.javascript, { filename, displayErrors: false })(names, turn, load);
  }

  const get = (name: string): unknown => (Object.hasOwn(names, name) ? names[name] : undefined);
  return { run, get, set, names: () => Object.keys(names) };
}

// Node keeps 10 frames, and a tensor operation alone can be deeper than that.
Error.stackTraceLimit = Math.max(Error.stackTraceLimit, 60);

/** An error's message in the student's own names, and the lines of cells that led to it, innermost first. */
export function explainError(error: unknown): { message: string; frames: CellFrame[] } {
  const stack = String((error as Error | null)?.stack ?? "");
  const frames = [...stack.matchAll(/mtlab-cell-(\d+):(\d+):(\d+)/g)].flatMap(([, index, row, column]) => {
    if (!ran[Number(index)]) return [];
    const { cell, label } = ran[Number(index)];
    const payload = { version: 3, sources: [label], names: [], mappings: cell.mappings };
    const map = new SourceMap(payload as unknown as SourceMapPayload);
    const { originalLine } = map.findEntry(Number(row) - 1, Number(column) - 1) as SourceMapping;
    const text = cell.source.split(/\r\n?|[\n\u2028\u2029]/)[originalLine];
    return text === undefined ? [] : [{ cell: label, line: originalLine + 1, text }];
  });
  return { message: messageOf(error).replaceAll(`${NAMES}.`, ""), frames };
}
