// The zip that a student hands in, from notebooks and bytes.
import { zipSync } from "fflate";
import { UsageError, UserError } from "../../shared/errors";
import { host } from "../../shared/host";
import { CONFIG, readConfig, tokenizerFiles, WEIGHTS } from "../../storage/model-files";
import { modelOfRun } from "../../storage/run-model";
import type { Course } from "../course/course-file";
import { stamp } from "../course/release-stamp";
import type { NamedNotebook } from "./find";
import { ranInOrder } from "../notebook/read";
import { formatNotebook } from "../notebook/write";

/** The grader leaves out a larger notebook. */
export const GRADED_MEGABYTES = 50;
/** The names of those who share the submission's grade, one on each line. */
export const PARTNERS_FILE = "partners.txt";

/** Beside a model in the zip: the name of the run that trained it, to which the site's Restore gives it back. */
export const RUN_NAME_FILE = "run.json";

/** The files of a model's folder, by name. */
export type ModelBytes = Map<string, Uint8Array>;

export interface Work {
  notebooks: NamedNotebook[];
  model?: ModelBytes;
  partners?: string[];
}

const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

/** The grader reads no outputs and no pictures, so a notebook that is too large goes without them. */
function bytesOf({ name, notebook }: NamedNotebook, warnings: string[]): Uint8Array {
  const whole = utf8(formatNotebook(notebook));
  if (whole.length <= GRADED_MEGABYTES * 2 ** 20) return whole;
  warnings.push(
    `${name} is larger than the grader's limit of ${GRADED_MEGABYTES} MB, so the zip holds it without its outputs and pasted pictures. That costs no points.`,
  );
  const cells = notebook.cells.map(({ attachments, ...cell }) =>
    cell.outputs ? { ...cell, outputs: [] } : cell,
  );
  return utf8(formatNotebook({ ...notebook, cells }));
}

/** Only what translating needs: a training run's folder also holds checkpoints and logs. */
export function modelFiles(given: string): ModelBytes {
  const { path } = host;
  const folder = modelOfRun(given) ?? given;
  const { source, target } = tokenizerFiles(folder, readConfig(folder));
  const files = [path.join(folder, CONFIG), path.join(folder, WEIGHTS), source, target];
  const missing = files.find((file) => !host.kindOf(file));
  if (missing) throw new UserError(`${missing} is missing. Give --model a folder that training wrote.`);
  return new Map(files.map((file) => [path.basename(file), host.readBytes(file)]));
}

/** A model's files, with the name of its run if it lies in `runs/`. */
export function modelToHandIn(given: string): ModelBytes {
  const model = modelFiles(given);
  const [, name] = /[\\/]runs[\\/]([^\\/]+)([\\/]model)?$/.exec(host.path.resolve(given)) ?? [];
  return name ? model.set(RUN_NAME_FILE, utf8(JSON.stringify({ version: 1, name }))) : model;
}

/** Undefined if there is no such file, or if it names no folder. */
export function runNameIn(file?: Uint8Array): string | undefined {
  try {
    return /^[^./\\][^/\\]*$/.exec(JSON.parse(new TextDecoder().decode(file)).name ?? "")?.[0];
  } catch {
    return undefined;
  }
}

/** The file that counts for each lesson. A copy that counts doesn't take the original's place in the zip. */
export function notebooksToHandIn(
  all: NamedNotebook[],
  counted: { lesson: string; file?: string }[],
): NamedNotebook[] {
  const names = counted.flatMap(({ lesson, file }) => (file ? [file, `${lesson}.ipynb`] : []));
  return all.filter(({ name }) => names.includes(name));
}

export function orderWarnings({ name, notebook }: NamedNotebook, { runInOrder }: Course): string[] {
  if (!runInOrder || ranInOrder(notebook)) return [];
  return [
    `${name} earns nothing, since it was not run from top to bottom. Choose "Restart Kernel and Run All Cells", and save.`,
  ];
}

export function checkPartners(partners: string[], { groupSize }: Course): void {
  if (partners.length < groupSize) return;
  throw new UsageError(
    groupSize === 1
      ? "This course takes no partners' names."
      : `A group may have ${groupSize} members, you included.`,
  );
}

/** The zip, the paths in it, and what its owner should know. `course` is that of their copy. */
export function packSubmission(
  { notebooks, model = new Map(), partners = [] }: Work,
  course: Course,
): { zip: Uint8Array; files: string[]; warnings: string[] } {
  checkPartners(partners, course);
  const [files, warnings]: [Record<string, Uint8Array>, string[]] = [{}, []];
  for (const { name, notebook } of notebooks)
    files[`notebooks/${name}`] = bytesOf({ name, notebook: stamp(notebook, course) }, warnings);
  for (const [name, bytes] of model) files[`model/${name}`] = bytes;
  if (partners.length > 0) files[PARTNERS_FILE] = utf8(`${partners.join("\n")}\n`);
  return { zip: zipSync(files), files: Object.keys(files), warnings };
}
