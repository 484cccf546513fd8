// Writes a release into a folder that may hold an earlier one, and someone's work. A file is replaced or
// removed only if it still is, byte for byte, what an earlier release put there.
import fs from "node:fs";
import path from "node:path";
import { z } from "zod";
import { UserError } from "../../shared/errors";
import { readIfSound } from "../../shared/formats";
import { sha256 } from "../../shared/hash";
import { host } from "../../shared/host";
import { formatJson } from "../../shared/json";
import { isInside } from "../../shared/node/paths";
import { refuseInput, remove, writeAtomic } from "../../shared/node/write";
import { type Files, isScript } from "./kit";

export const RECEIPT = ".mtlab-release.json";
const RECEIPT_VERSION = 2;
/** What the instructor chose for the folder. */
const purposeSchema = z.object({
  /** A hash that stands for the course file. */
  course: z.string().optional(),
  assignment: z.string().optional(),
  lessons: z.array(z.number()).optional(),
  unlock: z.array(z.number()).optional(),
  /** Whether Gradescope's autograder was made with it. */
  hasAutograder: z.boolean().optional(),
});
export type Purpose = z.infer<typeof purposeSchema>;
const receiptSchema = z.object({
  version: z.number(),
  purpose: purposeSchema.optional(),
  files: z.record(z.string(), z.string()).default({}),
  /** While a release is being written: the hashes that it, and any that were cut short before it, may have left. */
  unfinished: z.record(z.string(), z.array(z.string())).default({}),
});

export interface CopyReport {
  written: string[];
  removed: string[];
  /** Files that someone changed, which are left as they are. */
  kept: string[];
}

const hashOf = (content: Buffer): string => sha256(content, 32);

/** Undefined if nothing is there. A link or a folder is someone's doing, and matches no hash. */
function hashOnDisk(file: string): string | undefined {
  const stat = fs.lstatSync(file, { throwIfNoEntry: false });
  return stat && (stat.isFile() ? hashOf(fs.readFileSync(file)) : "not a file");
}

function readReceipt(out: string): z.infer<typeof receiptSchema> | undefined {
  const format = { version: RECEIPT_VERSION, schema: receiptSchema, maxBytes: 10e6, cure: "Delete it" };
  return readIfSound(path.join(out, RECEIPT), format);
}

export const readPurpose = (out: string): Purpose | undefined => readReceipt(out)?.purpose;

/** The hashes under which each file was released here. Without a readable receipt, no file counts as ours. */
function releasedHashes(out: string): Map<string, string[]> {
  const { files = {}, unfinished = {} } = readReceipt(out) ?? {};
  const all = [
    ...Object.entries(files).map(([name, hash]): [string, string[]] => [name, [hash]]),
    ...Object.entries(unfinished),
  ];
  return new Map(all.filter(([name]) => isInside(out, path.resolve(out, name))));
}

function writeReceipt(
  out: string,
  part: "files" | "unfinished",
  hashes: Map<string, unknown>,
  purpose?: Purpose,
): void {
  writeAtomic(
    path.join(out, RECEIPT),
    formatJson({ version: RECEIPT_VERSION, purpose, [part]: Object.fromEntries(hashes) }),
  );
}

/** A release that was killed leaves the file that it was writing, which may hold answers. */
function removeDrafts(out: string, names: string[]): void {
  for (const folder of new Set(names.map((name) => path.dirname(path.resolve(out, name)))))
    for (const name of host.list(folder))
      if (/^\.mtlab-\w+\.tmp$/.test(name)) remove(path.join(folder, name));
}

export function refuseOtherProject(out: string): void {
  if (fs.statSync(out, { throwIfNoEntry: false })?.isDirectory() === false) {
    throw new UserError(`${out} is a file. Name a folder for the student copy.`);
  }
  const has = (name: string): boolean => fs.existsSync(path.join(out, name));
  if (has("solutions") && has("tests/hidden")) {
    throw new UserError(
      `${out} holds the answers and the hidden tests. Name a new folder for the student copy.`,
    );
  }
  if (has("package.json") && !has(RECEIPT) && !has("lab/bin/mtlab.js")) {
    throw new UserError(
      `${out} holds another project (it has a package.json). Name a new folder for the student copy.`,
    );
  }
}

export function writeCopy(out: string, files: Files, purpose?: Purpose): CopyReport {
  refuseOtherProject(out);
  const earlier = releasedHashes(out);
  const hashes = new Map([...files].map(([name, content]) => [name, hashOf(content)]));
  const report: CopyReport = { written: [], removed: [], kept: [] };
  for (const name of new Set([...files.keys(), ...earlier.keys()])) {
    const found = hashOnDisk(path.resolve(out, name));
    if (found === hashes.get(name)) continue;
    if (found !== undefined && !earlier.get(name)?.includes(found)) report.kept.push(name);
    else (files.has(name) ? report.written : report.removed).push(name);
  }
  for (const name of [...report.written, ...report.removed]) refuseInput(path.join(out, name));

  const coming = [...hashes].map(([name, hash]) => [name, [...(earlier.get(name) ?? []), hash]] as const);
  removeDrafts(out, [RECEIPT, ...earlier.keys()]);
  writeReceipt(out, "unfinished", new Map<string, unknown>([...earlier, ...coming]), purpose);
  for (const name of report.removed) remove(path.resolve(out, name));
  for (const name of report.written) {
    const content = files.get(name) as Buffer;
    writeAtomic(path.resolve(out, name), content, {
      mode: isScript(content) ? 0o755 : undefined,
      isCopy: true,
    });
  }
  // A kept file keeps its old hash, so that it is updated again if its owner undoes the changes.
  for (const name of report.kept) hashes.set(name, earlier.get(name)?.[0] ?? "");
  writeReceipt(out, "files", hashes, purpose);
  return report;
}
