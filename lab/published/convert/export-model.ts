// `mtlab export`: one of our models, as a folder for CTranslate2 or for Transformers.
import fs from "node:fs";
import path from "node:path";
import { UsageError } from "../../shared/errors";
import { checkNotTaken, saveFiles } from "../../text/corpus/output-folder";
import { findModelFolder, loadVocabularies, readOwnModel } from "../../storage/model-files";
import { ctranslate2Files } from "./ctranslate2";
import { transformersFiles } from "./to-transformers";

const WRITERS = { ctranslate2: ctranslate2Files, transformers: transformersFiles };

export interface ExportOptions {
  to: keyof typeof WRITERS;
  out: string;
  force?: boolean;
}

/** Gives the names of the files that it wrote. */
export async function exportModel(given: string, { to, out, force }: ExportOptions): Promise<string[]> {
  const folder = findModelFolder(given);
  if (fs.existsSync(out) && fs.realpathSync(out) === fs.realpathSync(folder))
    throw new UsageError("--out is the model's own folder. Choose another.");
  const { config, arrays } = readOwnModel(folder);
  const files = WRITERS[to](config, arrays, await loadVocabularies(folder, config));
  const names = Object.keys(files);
  // A whole export is kept. A part of the same one is completed.
  if (!force && names.every((name) => fs.existsSync(path.join(out, name)))) checkNotTaken(out, names);
  await saveFiles(out, files, force);
  return names;
}
