// What the compiler does for a notebook: it checks each cell before that runs, completes names and explains them.
import { convertCell } from "../../classroom/cells/convert";
import type { ConvertedCell } from "../../classroom/cells/execute";
import { declaredNames } from "../../classroom/cells/syntax";
import { createTypeChecker, type TypeChecker } from "../../classroom/typecheck/typecheck";
import { compileFailure } from "./failures";
import type { Failure } from "./messages";

export interface Cursor {
  code: string;
  cursor_pos: number;
}

export interface Editor {
  /** The cell to run, or else why not, with the names that it would have declared. */
  compile(code: string): { cell: ConvertedCell } | { failure: Failure; names: string[] };
  /** These two give the contents of Jupyter's replies. */
  complete(cursor: Cursor): object;
  inspect(cursor: Cursor): object;
}

/** Jupyter counts a cursor's position in code points, and JavaScript in UTF-16 units. */
const positionOf = ({ code, cursor_pos }: Cursor): number => [...code].slice(0, cursor_pos).join("").length;

export function createEditor(folder: string): Editor {
  // It starts with the first cell, so that a notebook that is only read costs little memory.
  let checker: TypeChecker | undefined;
  const types = (): TypeChecker => (checker ??= createTypeChecker(folder));
  return {
    compile(code) {
      const cell = convertCell(code);
      const parses = cell.diagnostics.length === 0;
      const diagnostics = parses ? types().check(code) : cell.diagnostics;
      if (diagnostics.length === 0) return { cell };
      return {
        failure: compileFailure(parses ? "TypeError" : "SyntaxError", diagnostics, code),
        names: declaredNames(code),
      };
    },
    complete(cursor) {
      const { start, end, candidates } = types().complete(cursor.code, positionOf(cursor));
      const [cursor_start, cursor_end] = [start, end].map(
        (offset) => [...cursor.code.slice(0, offset)].length,
      );
      return { status: "ok", matches: candidates, cursor_start, cursor_end, metadata: {} };
    },
    inspect(cursor) {
      const text = types().inspect(cursor.code, positionOf(cursor));
      return { status: "ok", found: Boolean(text), data: text ? { "text/plain": text } : {}, metadata: {} };
    },
  };
}
