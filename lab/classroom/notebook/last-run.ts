// When a notebook's cells last ran. Jupyter keeps edits in the browser until they are saved, so a run
// that is later than the file is the only sign of unsaved work that a command can see.
import fs from "node:fs";
import path from "node:path";
import { sha256 } from "../../shared/hash";
import { homePath } from "../../shared/node/paths";
import { printable } from "../../shared/terminal";

function markerOf(notebook: string): string {
  return homePath("last-run", sha256(fs.realpathSync(notebook), 16));
}

/** For the kernel, before each cell. `session` ends in the notebook's name. */
export function noteRun(folder: string, session?: string): void {
  if (!session) return;
  try {
    const marker = markerOf(path.join(folder, path.basename(session)));
    fs.mkdirSync(path.dirname(marker), { recursive: true });
    fs.writeFileSync(marker, new Date().toISOString());
  } catch {
    // A console has no file, and a home folder may be read-only. Neither should stop a cell.
  }
}

function ranSinceSaved(notebook: string): boolean {
  const marker = fs.statSync(markerOf(notebook), { throwIfNoEntry: false });
  return marker !== undefined && marker.mtimeMs > fs.statSync(notebook).mtimeMs;
}

/** The names of the notebooks that were run after they were saved, and so may hold work that was not read. */
export const unsavedAmong = (files: string[]): string[] =>
  files.filter((file) => ranSinceSaved(file)).map((file) => path.basename(file));

/** For a command that reads these notebooks. */
export function warnOfUnsaved(files: string[]): void {
  for (const name of unsavedAmong(files).sort())
    console.error(printable(`${name} was run after it was last saved. Save it in Jupyter, and try again.`));
}
