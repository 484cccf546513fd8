// Errors as Jupyter shows them: what went wrong, and the student's own lines.
import { type CellFrame, type Diagnostic, explainError } from "../../classroom/cells/execute";
import { inLibraryWords, UserError } from "../../shared/errors";
import { host } from "../../shared/host";
import type { Failure } from "./messages";

const MOST_SHOWN = 6;
/** What a beginner needs besides the compiler's message. */
const HINTS: [message: RegExp, hint: string][] = [
  [/^(Cannot find name|No value exists in scope)/, "If a name comes from a cell above, run that cell first."],
  [
    /side of an arithmetic operation|^Operator '\+=?' cannot be applied.*Tensor/,
    "Operators such as * work on numbers. For tensors, use add, sub, mul and div, as in x.mul(2).",
  ],
];
const red = (text: string): string => `\x1b[31m${text}\x1b[0m`;

/** A cell that was not run. */
export function compileFailure(ename: string, diagnostics: Diagnostic[], source: string): Failure {
  const lines = source.split(/\r\n?|\n/);
  const traceback = diagnostics.slice(0, MOST_SHOWN).flatMap(({ line, column, length, message }) => {
    const text = lines[line - 1] ?? "";
    const marks =
      text.slice(0, column - 1).replace(/[^\t]/g, " ") +
      "~".repeat(Math.max(1, Math.min(length, text.length - column + 1)));
    return [`${red(ename)} in line ${line}: ${message}`, `    ${text}`, `    ${red(marks)}`];
  });
  if (diagnostics.length > MOST_SHOWN) traceback.push(`…and ${diagnostics.length - MOST_SHOWN} more.`);
  const hints = HINTS.filter(([pattern]) => diagnostics.some(({ message }) => pattern.test(message)));
  traceback.push(["This cell was not run.", ...hints.map(([, hint]) => hint)].join(" "));
  return { ename, evalue: `line ${diagnostics[0].line}: ${diagnostics[0].message}`, traceback };
}

/** The lines of a traceback. */
export function placesOf(frames: CellFrame[]): string[] {
  const places = new Set(frames.map(({ cell, line, text }) => `  ${cell}, line ${line}:  ${text.trim()}`));
  return [...places].slice(0, MOST_SHOWN);
}

/** A cell that threw. Frames inside the library are left out unless MTLAB_DEBUG is set. */
export function runtimeFailure(error: unknown): Failure {
  const explained = explainError(error);
  const { frames, message } =
    error instanceof UserError ? { ...explained, message: inLibraryWords(explained.message) } : explained;
  const { name, stack } = (error ?? {}) as Partial<Error>;
  const ename = typeof name === "string" ? name : "Error";
  const traceback = [`${red(ename)}: ${message}`, ...placesOf(frames)];
  if (host.env.MTLAB_DEBUG && stack) traceback.push(stack);
  return { ename, evalue: message, traceback };
}
