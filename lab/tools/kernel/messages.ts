// The kernel has two threads. The main one runs cells. The other talks to Jupyter and checks types,
// so output goes out and an interrupt comes in even while a cell computes without a pause.
import type { ConvertedCell } from "../../classroom/cells/execute";

/** What the Jupyter thread starts with. */
export interface ServerData {
  connectionFile: string;
  /** One shared number: cells up to this execution count are to stop. */
  stopUpTo: Int32Array;
  /** Another: it is set to 1 ten times a second while a cell runs, which is cheaper to read than a clock. */
  tick: Int32Array;
}

/** The content of Jupyter's `error` message. */
export interface Failure {
  ename: string;
  evalue: string;
  traceback: string[];
}

export type ToCells =
  | { type: "run"; cell: ConvertedCell; count: number; notebook?: string }
  /** A cell that would have declared these names was not run. */
  | { type: "refused"; names: string[] }
  | { type: "interrupt" }
  | { type: "exit" };

export type ToJupyter =
  | { type: "stream"; name: "stdout" | "stderr"; text: string }
  | { type: "display_data" | "update_display_data" | "execute_result"; content: object }
  | { type: "done"; failure?: Failure };
