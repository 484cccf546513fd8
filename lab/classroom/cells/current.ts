// How the library finds the notebook that is calling it.
import type { Scope } from "./execute";

/** A notebook that is being run. */
export interface RunningNotebook {
  /** The folder that it lies in, beside the other lessons. */
  folder: string;
  /** Its names, as they are now. */
  scope: Scope;
  /** Names that still hold an older value, because the last cell that declared them failed. */
  outdated?: ReadonlySet<string>;
  /** Throws `Interrupted` if the user has pressed the stop button. */
  stopIfInterrupted?: () => void;
}

let current: RunningNotebook | undefined;

/** The notebook that this process runs, if it runs one. */
export function currentNotebook(): RunningNotebook | undefined {
  return current;
}

/** The kernel calls this once. So may anything else that runs a notebook's cells. */
export function setCurrentNotebook(notebook: RunningNotebook | undefined): void {
  current = notebook;
}

/** Thrown into running code when the user presses Jupyter's stop button. Whoever catches errors passes it on. */
export class Interrupted extends Error {
  override name = "Interrupted";
}
