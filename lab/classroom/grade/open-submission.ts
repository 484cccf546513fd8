// Opens one submission: its notebooks and its model, wherever they lie in folders and zips within zips.
import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import { messageOf, UserError } from "../../shared/errors";
import { remove } from "../../shared/node/write";
import { printable } from "../../shared/terminal";
import { decodeLines } from "../../shared/text";
import { GRADED_MEGABYTES, PARTNERS_FILE } from "../answers/pack";
import { digest } from "../records/setup-hash";
import { isNotebook, isZip, listPath, listZip, readEntry, type Entry, type Listing } from "./entries";
import { uploadRank } from "./lms";
import type { Submission } from "./submissions";

export const MEGABYTE = 2 ** 20;
export const LIMITS = {
  unpackedMegabytes: 1024,
  notebookMegabytes: GRADED_MEGABYTES,
  notebooks: 200,
  zips: 50,
  zipDepth: 3,
};

const MAX_PARTNERS_BYTES = 4000;

const MODEL_FILE = /(^|\/)(config\.json|model\.safetensors|[\w.-]*tokenizer[\w.-]*\.json)$/;

type Place = Pick<Submission, "root" | "members">;
type Use<T> = (contents: Contents) => Promise<T>;

export interface Contents {
  notebooks: Entry[];
  /** The files of every folder that may be a model. */
  modelFiles: Entry[];
  partners: string[];
  notes: string[];
  /** Why none of it may be used. */
  refused?: string;
  /** A private folder that lasts while the files are open. */
  temporary: string;
}

export async function copyEntry(entry: Entry, file: string): Promise<void> {
  await pipeline(await entry.open(), fs.createWriteStream(file));
}

/** A class's zip is listed once, and not once for each student. */
let classZip: { root: string; listing: Listing } | undefined;

async function listMembers({ root, members }: Place, opened: Listing[]): Promise<Entry[]> {
  if (members && fs.statSync(root).isFile()) {
    if (classZip?.root !== root) {
      classZip?.listing.close();
      classZip = { root, listing: await listPath(root) };
    }
  } else opened.push(await listPath(root, members));
  const { entries } = opened[0] ?? (classZip as NonNullable<typeof classZip>).listing;
  const isTheirs = (name: string, member: string): boolean =>
    member.endsWith("/") ? name.startsWith(member) : name === member;
  return entries.filter(({ name }) => members?.some((member) => isTheirs(name, member)) ?? true);
}

/** Replaces each zip by what it holds. Throws if a zip is unsafe. */
async function unpack(entries: Entry[], contents: Contents, opened: Listing[]): Promise<Entry[]> {
  const files: Entry[] = [];
  let [unpacked, zips] = [0, 0];
  const queue = entries.map((entry) => ({ entry, depth: 0 }));
  for (const { entry, depth } of queue) {
    const { name, danger, file } = entry;
    if (danger && !file) throw new UserError(`The zip was refused: ${name} ${danger}.`);
    if (!file && (unpacked += entry.bytes) > LIMITS.unpackedMegabytes * MEGABYTE) {
      throw new UserError(`The zip was refused: it unpacks to more than ${LIMITS.unpackedMegabytes} MB.`);
    }
    if (danger) {
      if (isZip(name) || isNotebook(name) || !name.includes("."))
        contents.notes.push(`${name} ${danger}, so it was not opened.`);
    } else if (!isZip(name)) files.push(entry);
    else if (depth >= LIMITS.zipDepth || ++zips > LIMITS.zips) {
      throw new UserError(
        `The zip was refused: the limit is ${LIMITS.zips} zips, at most ${LIMITS.zipDepth} deep.`,
      );
    } else {
      const copy = path.join(contents.temporary, `${zips}.zip`);
      try {
        if (!file) await copyEntry(entry, copy);
        const listing = await listZip(file ?? copy, name);
        opened.push(listing);
        for (const inner of listing.entries)
          queue.push({ entry: { ...inner, name: `${name}/${inner.name}` }, depth: depth + 1 });
      } catch (error) {
        contents.notes.push(
          error instanceof UserError ? error.message : `${name} is damaged: ${messageOf(error)}.`,
        );
      }
    }
  }
  return files;
}

async function readPartners(files: Entry[], notes: string[]): Promise<string[]> {
  const entry = files
    .filter(({ name }) => name.toLowerCase().endsWith(PARTNERS_FILE))
    .sort((a, b) => uploadRank(b.name) - uploadRank(a.name))
    .at(0);
  try {
    if (!entry) return [];
    if (entry.bytes > MAX_PARTNERS_BYTES) throw new Error("it is too long for a list of names");
    return decodeLines(await readEntry(entry), entry.name).flatMap((line) => printable(line).trim() || []);
  } catch (error) {
    notes.push(`${entry?.name} was left out: ${messageOf(error)}`);
    return [];
  }
}

async function contentHash(entry: Entry): Promise<string> {
  // Git LFS commits a pointer, which states the hash of the file that it stands for.
  const pointer = entry.bytes < 200 && /^oid sha256:(\w+)$/m.exec(String(await readEntry(entry)));
  if (pointer) return pointer[1];
  const hash = createHash("sha256");
  for await (const chunk of await entry.open()) hash.update(chunk);
  return hash.digest("hex");
}

const hashes = new WeakMap<Entry, string>();

/** Empty for a file that can't be read. Whoever needs that file will report it. */
export async function hashOfEntry(entry: Entry): Promise<string> {
  if (!hashes.has(entry)) hashes.set(entry, await contentHash(entry).catch(() => ""));
  return hashes.get(entry) as string;
}

/** The same for the same files, whatever they are called and however they are packed. */
export async function hashOfFiles({ notebooks, modelFiles, partners, refused }: Contents): Promise<string> {
  const each: string[] = [];
  for (const entry of [...notebooks, ...modelFiles]) each.push(await hashOfEntry(entry));
  return digest([each.sort(), partners, refused]);
}

async function sortFiles(files: Entry[], contents: Contents): Promise<void> {
  const notebooks = files.filter(({ name }) => isNotebook(name));
  if (notebooks.length > LIMITS.notebooks)
    throw new UserError(`It holds more than ${LIMITS.notebooks} notebooks.`);
  for (const entry of notebooks) {
    if (entry.bytes <= LIMITS.notebookMegabytes * MEGABYTE) contents.notebooks.push(entry);
    else
      contents.notes.push(
        `${entry.name} is larger than ${LIMITS.notebookMegabytes} MB. Clear its outputs and save it again.`,
      );
  }
  contents.modelFiles = files.filter(({ name }) => MODEL_FILE.test(name));
  contents.partners = await readPartners(files, contents.notes);
}

/** What a student did never throws here: it goes into `refused` and `notes`. */
async function withContents<T>(list: (opened: Listing[]) => Promise<Entry[]>, use: Use<T>): Promise<T> {
  const opened: Listing[] = [];
  const temporary = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "mtlab-submission-")));
  const contents: Contents = { notebooks: [], modelFiles: [], partners: [], notes: [], temporary };
  try {
    await sortFiles(await unpack(await list(opened), contents, opened), contents);
  } catch (error) {
    contents.refused = messageOf(error);
  }
  return use(contents).finally(() => {
    for (const listing of opened) listing.close();
    remove(temporary);
  });
}

/** Opens a submission for as long as `use` takes. */
export function withSubmission<T>(place: Place, use: Use<T>): Promise<T> {
  return withContents((opened) => listMembers(place, opened), use);
}

/** The same for the files of a commit. A repository's other files don't count towards the limit on a zip's size. */
export function withFiles<T>(entries: Entry[], use: Use<T>): Promise<T> {
  const isRead = ({ name }: Entry): boolean =>
    isZip(name) || isNotebook(name) || MODEL_FILE.test(name) || name.toLowerCase().endsWith(PARTNERS_FILE);
  return withContents(async () => entries.filter(isRead), use);
}
