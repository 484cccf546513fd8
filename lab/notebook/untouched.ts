import fs from "node:fs";
import { readNotebook, type Notebook } from "./read";
import { digestOf } from "./write";

/** Whether a notebook is still as it was handed out: nothing typed and nothing run. Only then may it be replaced. */
export function isUntouched({ metadata, cells }: Notebook): boolean {
  return metadata.mtlab?.digest === digestOf(cells) && cells.every((cell) => !cell.outputs?.length);
}

/** Whether writing a notebook to `file` would lose nothing. One that can't be read may still hold work. */
export function mayReplace(file: string): boolean {
  try {
    return !fs.existsSync(file) || isUntouched(readNotebook(file));
  } catch {
    return false;
  }
}
