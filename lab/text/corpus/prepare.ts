// From a user's files to a corpus folder.
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { UserError } from "../../shared/errors";
import { nameOf } from "../../shared/host";
import { type FilterOptions } from "./filter";
import { type DatasetOptions, openDataset } from "./hub-dataset";
import { openCorpus } from "./open";
import { checkNotTaken, writeFolder } from "./output-folder";
import { type CorpusReport, partFiles, siftCorpus, writeParts } from "./sift";
import type { SplitOptions } from "./split";

export interface PrepareOptions extends DatasetOptions, FilterOptions, SplitOptions {
  /** Replace a corpus that is in the folder already. */
  force?: boolean;
}

/** An open file with no name, which the system removes however the process ends. */
function openSpool(): number {
  const file = path.join(os.tmpdir(), `mtlab-${randomUUID()}`);
  const handle = fs.openSync(file, "wx+", 0o600);
  fs.unlinkSync(file);
  return handle;
}

function checkNotInput(out: string, names: string[], inputs: string[]): void {
  const real = (file: string): string =>
    fs.existsSync(file) && fs.statSync(file).isFile() ? fs.realpathSync.native(file) : "";
  const input = inputs.find(
    (file) => real(file) && names.some((name) => real(path.join(out, name)) === real(file)),
  );
  if (input) throw new UserError(`The result would replace your own ${input}. Choose another --out.`);
}

/** Filters and splits the corpus in `files` or on the Hub, and writes `{train,valid,test}.LANG` into `out`. */
export async function prepareCorpus(
  files: string[],
  out: string,
  options: PrepareOptions = {},
): Promise<CorpusReport> {
  const { datasetName } = options;
  const kept = (["valid", "test"] as const).filter((part) => options[`${part}Size`] === undefined);
  const corpus = await (datasetName ? openDataset(datasetName, options, kept) : openCorpus(files, options));
  const names = partFiles(corpus);
  checkNotInput(out, names, files);
  if (!options.force) checkNotTaken(out, names);

  const spool = openSpool();
  try {
    const name = datasetName ?? files.map(nameOf).join(" and ");
    const { report, parts } = await siftCorpus(
      name,
      corpus,
      (text) => fs.writeFileSync(spool, text),
      options,
    );
    const spooled = fs.createReadStream("", { fd: spool, start: 0, autoClose: false });
    await writeFolder(out, names, (pending) => writeParts(spooled, parts, pending));
    return report;
  } finally {
    fs.closeSync(spool);
  }
}
