// Finds the models that a student has handed in. A clone holds one for each training run, and nothing says which is
// the best, so the grader tries them in turn.
import { group, max } from "d3-array";
import path from "node:path";
import { WEIGHTS } from "../../storage/model-files";
import type { Entry } from "./entries";
import { uploadRank } from "./lms";

/** Every copy of the course holds these. A training run may have the name `data` too. */
const KIT_FOLDER = /(^|\/)(?<!runs\/)(data\/model$|tests\/fixtures\/)/;
const IN_RUNS = /(?<=^|\/)runs\/.+/;

export interface ModelFolder {
  folder: string;
  files: Entry[];
}

/** Those of the models that have the highest value. */
function highest(models: ModelFolder[], valueOf: (folder: string) => number): ModelFolder[] {
  const top = max(models, ({ folder }) => valueOf(folder));
  return models.filter(({ folder }) => valueOf(folder) === top);
}

/**
 * The models of the latest upload, in the order in which to try them. Checkpoints and other folders count only if
 * none is called `model`. A student chooses one run by copying its model to `model/`, beside `runs/`.
 */
export function modelFolders(entries: Entry[]): ModelFolder[] {
  const all = [...group(entries, ({ name }) => path.posix.dirname(name))]
    .map(([folder, files]) => ({ folder, files }))
    .filter(({ files }) => files.some(({ name }) => path.posix.basename(name) === WEIGHTS))
    .filter(({ folder }) => !KIT_FOLDER.test(folder));
  const latest = highest(all, uploadRank);
  const named = highest(latest, (folder) => Number(path.posix.basename(folder) === "model"));
  const folders = new Set(named.map(({ folder }) => folder));
  const isRun = ({ folder }: ModelFolder): boolean => IN_RUNS.test(folder);
  return named
    .filter((model) => !isRun(model) || !folders.has(model.folder.replace(IN_RUNS, "model")))
    .sort((a, b) => Number(isRun(a)) - Number(isRun(b)) || (a.folder < b.folder ? -1 : 1));
}

/** Every file that can bear on the model's grade. */
export function chooseModel(entries: Entry[]): Entry[] {
  return modelFolders(entries).flatMap(({ files }) => files);
}
