// `mtlab export`: one of our models, as a folder for CTranslate2 with the tokenizers beside it.
import fs from "node:fs";
import { UsageError } from "../../shared/errors";
import { checkNotTaken, writeFolder } from "../../text/corpus/output-folder";
import { findModelFolder, readOwnModel, tokenizerFiles } from "../../storage/model-files";
import { loadSubwords } from "../../text/tokenizer/subwords";
import { ctranslate2Files } from "./ctranslate2";

/** Gives the names of the files that it wrote. */
export async function exportModel(
  given: string,
  { out, force }: { out: string; force?: boolean },
): Promise<string[]> {
  const folder = findModelFolder(given);
  if (fs.existsSync(out) && fs.realpathSync(out) === fs.realpathSync(folder))
    throw new UsageError("--out is the model's own folder. Choose another.");
  const { config, arrays } = readOwnModel(folder);
  const paths = tokenizerFiles(folder, config);
  const source = await loadSubwords(paths.source);
  const target = await loadSubwords(paths.target);
  const piecesOf = ({ size, piece }: typeof source): string[] =>
    Array.from({ length: size }, (_, id) => piece(id));
  const files = ctranslate2Files(config, arrays, { source: piecesOf(source), target: piecesOf(target) });
  files["tokenizer.json"] = target.json();
  if (!config.jointVocabulary) files["source-tokenizer.json"] = source.json();
  const names = Object.keys(files);
  if (!force) checkNotTaken(out, names);
  await writeFolder(out, names, (pending) => pending.forEach((file, i) => file.write(files[names[i]])));
  return names;
}
