// Folders and zips, seen alike as a flat list of files. Nothing is unpacked under a name that a zip chose.
import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import path from "node:path";
import type { Readable } from "node:stream";
import yauzl from "yauzl";
import { messageOf, UserError } from "../../shared/errors";

const MAX_ENTRIES = 200_000;
const MAX_FOLDER_DEPTH = 12;
const [TYPE_BITS, LINK_TYPE] = [0o170000, 0o120000];

export interface Entry {
  /** Its path below the folder or zip, with forward slashes. */
  name: string;
  /** In a zip this is what the zip declares, and reading fails as soon as it proves false. */
  bytes: number;
  /** What makes it unsafe to use, as in "… is a link". */
  danger?: string;
  /** Where it lies on disk, unless it is in a zip. */
  file?: string;
  open(): Promise<Readable>;
}

export interface Listing {
  entries: Entry[];
  close(): void;
}

/** What tools leave behind in people's folders. It is neither read nor counted. */
export function isClutter(part: string): boolean {
  return part.startsWith(".") || part === "node_modules" || part === "__MACOSX";
}

export const isZip = (name: string): boolean => /\.zip$/i.test(name);

/** Browsers and mail programs sometimes add an extension of their own. */
export const isNotebook = (name: string): boolean => /\.ipynb(\.json|\.txt)?$/i.test(name);

export async function readEntry(entry: Entry): Promise<Buffer> {
  return Buffer.concat(await (await entry.open()).toArray());
}

function fileEntry(file: string, name: string, stats: fs.Stats): Entry {
  const danger = stats.isFile() ? undefined : stats.isSymbolicLink() ? "is a link" : "is no ordinary file";
  return {
    name: name.normalize(),
    bytes: stats.size,
    danger,
    file,
    open: async () => fs.createReadStream(file),
  };
}

function listFolder(folder: string, prefix: string, entries: Entry[], only?: string[]): void {
  for (const part of fs.readdirSync(folder).sort()) {
    if (isClutter(part)) continue;
    const [file, name] = [path.join(folder, part), prefix + part];
    const asFolder = `${name.normalize()}/`;
    if (only && !only.some((member) => `${member}/`.startsWith(asFolder) || asFolder.startsWith(member)))
      continue;
    try {
      const stats = fs.lstatSync(file);
      if (!stats.isDirectory()) entries.push(fileEntry(file, name, stats));
      else if (name.split("/").length < MAX_FOLDER_DEPTH) {
        // Listed in its own right, so that a student with an empty folder still gets a row.
        entries.push({ ...fileEntry(file, `${name}/`, stats), bytes: 0, danger: undefined });
        listFolder(file, `${name}/`, entries, only);
      }
    } catch (error) {
      entries.push({ name, bytes: 0, danger: "can't be read", file, open: () => Promise.reject(error) });
    }
  }
}

function zipEntry(zip: yauzl.ZipFile, entry: yauzl.Entry): Entry | undefined {
  // macOS writes names in UTF-8 without saying so, and old Windows tools write backslashes.
  const raw = entry.fileNameRaw;
  const decoded = isUtf8(raw)
    ? raw.toString()
    : yauzl.getFileNameLowLevel(entry.generalPurposeBitFlag, raw, entry.extraFields, false);
  const name = decoded
    .replaceAll("\\", "/")
    .replace(/^(\.\/)+/, "")
    .normalize();
  const parts = name.split("/");
  const escapes = parts.includes("..") || /^(\/|[a-z]:)/i.test(name);
  if (!escapes && (name === "" || parts.some(isClutter))) return undefined;
  const isLink = ((entry.externalFileAttributes >>> 16) & TYPE_BITS) === LINK_TYPE;
  let danger = escapes ? "points outside the zip" : isLink ? "is a link" : undefined;
  if (entry.isEncrypted()) danger ??= "needs a password";
  return { name, bytes: entry.uncompressedSize, danger, open: () => zip.openReadStreamPromise(entry) };
}

/** Lists a zip, which `name` stands for in messages. */
export async function listZip(file: string, name: string): Promise<Listing> {
  let zip: yauzl.ZipFile | undefined;
  try {
    // With decodeStrings, one bad name would end the listing for a whole class.
    const opened = (zip = await yauzl.openPromise(file, { autoClose: false, decodeStrings: false }));
    if (opened.entryCount > MAX_ENTRIES) throw new Error(`it holds more than ${MAX_ENTRIES} files`);
    const entries: Entry[] = [];
    for await (const entry of opened.eachEntry()) entries.push(...[zipEntry(opened, entry) ?? []].flat());
    return { entries: entries.sort((a, b) => (a.name < b.name ? -1 : 1)), close: () => opened.close() };
  } catch (error) {
    zip?.close();
    throw new UserError(`${name} can't be opened as a zip: ${messageOf(error).replace(/\.$/, "")}.`);
  }
}

/**
 * Lists a folder, a zip or a single file. Links below `root` are listed and never followed.
 * With `only`, a folder is searched no further than is needed to list those paths.
 */
export async function listPath(root: string, only?: string[]): Promise<Listing> {
  const stats = fs.statSync(root);
  if (stats.isFile() && isZip(root)) return listZip(root, path.basename(root));
  const entries: Entry[] = [];
  if (stats.isDirectory()) listFolder(root, "", entries, only);
  else entries.push(fileEntry(root, path.basename(root), stats));
  return { entries, close: () => {} };
}
