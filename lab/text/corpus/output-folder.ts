// Writes the files of a corpus folder as one set, so that new sources never stand beside old targets.
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../shared/errors";
import { remove, type PendingFile, startFile } from "../../shared/node/write";

/** Refuses to replace any of `names` in `dir`. */
export function checkNotTaken(dir: string, names: string[]): void {
  const taken = names.find((name) => fs.existsSync(path.join(dir, name)));
  if (taken)
    throw new UserError(
      `${path.join(dir, taken)} exists already. Choose another --out, or add --force to replace it.`,
    );
}

/** Lets `fill` write a file for each of `names`. They replace the old ones only once all are complete. */
export async function writeFolder(
  dir: string,
  names: string[],
  fill: (files: PendingFile[]) => Promise<void> | void,
): Promise<void> {
  const files: PendingFile[] = [];
  try {
    for (const name of names) files.push(startFile(path.join(dir, name)));
    await fill(files);
    for (const name of names) remove(path.join(dir, name));
    for (const file of files) file.commit();
  } finally {
    for (const file of files) file.discard();
  }
}

/** Writes files whose text is at hand. Without `force`, only files that are the same already may exist. */
export async function saveCorpus(
  dir: string,
  texts: Record<string, string>,
  force: boolean = false,
): Promise<void> {
  const names = Object.keys(texts);
  const differs = (name: string): boolean =>
    fs.existsSync(path.join(dir, name)) && fs.readFileSync(path.join(dir, name), "utf8") !== texts[name];
  if (!force) checkNotTaken(dir, names.filter(differs));
  await writeFolder(dir, names, (files) => files.forEach((file, i) => file.write(texts[names[i]])));
}
