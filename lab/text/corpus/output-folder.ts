// Writes the files of a corpus folder as one set, so that new sources never stand beside old targets.
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../shared/errors";
import { sha256 } from "../../shared/hash";
import { remove, type PendingFile, startFile, writeAtomic } from "../../shared/node/write";

/** This empty file lies in `dir` while only some of `names` are in place. */
const unfinishedMark = (dir: string, names: string[]): string =>
  path.join(dir, `.mtlab-unfinished-${sha256(names.join("/"), 8)}`);

/** Lets `place` put `names` into `dir`. If it is killed meanwhile, the same command may replace what it left. */
export function placeAsOne(dir: string, names: string[], place: () => void): void {
  writeAtomic(unfinishedMark(dir, names), "");
  place();
  remove(unfinishedMark(dir, names));
}

/** Refuses to replace any of `names` in `dir`. */
export function checkNotTaken(dir: string, names: string[]): void {
  if (fs.existsSync(unfinishedMark(dir, names))) return;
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
    placeAsOne(dir, names, () => {
      for (const name of names) remove(path.join(dir, name));
      for (const file of files) file.commit();
    });
  } finally {
    for (const file of files) file.discard();
  }
}

/** Writes files whose content is at hand. Without `force`, only files that are the same already may exist. */
export async function saveFiles(
  dir: string,
  texts: Record<string, string | Uint8Array>,
  force: boolean = false,
): Promise<void> {
  const names = Object.keys(texts);
  const differs = (name: string): boolean =>
    fs.existsSync(path.join(dir, name)) &&
    !fs.readFileSync(path.join(dir, name)).equals(Buffer.from(texts[name]));
  if (!force && !fs.existsSync(unfinishedMark(dir, names))) checkNotTaken(dir, names.filter(differs));
  await writeFolder(dir, names, (files) => files.forEach((file, i) => file.write(texts[names[i]])));
}
