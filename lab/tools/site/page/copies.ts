// Copies of the work outside the browser's store, which a browser may clear: Safari does after a week without a visit.
// Where the browser lets a page write to a folder, one is kept up to date. Elsewhere a lesson ends with a download.
import { zipSync } from "fflate";
import { originalOf } from "../../../classroom/update/earlier-forms";
import { messageOf } from "../../../shared/errors";
import { sha256 } from "../../../shared/hash";
import { WORK } from "../protocol";
import type { Files } from "../restore/picked";
import type { Course } from "./course";
import { dialog, download } from "./dialogs";

/** What TypeScript's library lacks of the File System Access API. */
type Folder = FileSystemDirectoryHandle &
  Record<"queryPermission" | "requestPermission", (options: object) => Promise<PermissionState>> & {
    keys(): AsyncIterable<string>;
  };
const { showDirectoryPicker } = window as { showDirectoryPicker?(options: object): Promise<Folder> };

const TO_WRITE = { mode: "readwrite" };
const COPY_MS = 5000;
const COPY_NAME = "mtlab-copy-";

export const canKeepFolder = Boolean(showDirectoryPicker);

/** How the copy in a folder stands. With no `trouble`, it is up to date. */
export interface FolderState {
  name: string;
  trouble?: string;
}

const originals = new Map<string, Uint8Array>();

/** The lessons as they were handed out go along, so that a later release can be merged into what is restored. */
async function backupFiles({ work, recall }: Course): Promise<Files> {
  const files: Files = new Map(
    [...(await work.read())].map(([name, it]) => [name.slice(WORK.length + 1), it]),
  );
  for (const [name, text] of Object.entries((await recall()).lessons?.texts ?? {})) {
    if (!originals.has(text)) originals.set(text, new TextEncoder().encode(text));
    files.set(originalOf(name.replace(/\.ipynb$/, "")), originals.get(text) as Uint8Array);
  }
  return files;
}

/** Running a notebook again doesn't change this. */
function textDigest(notebook: Uint8Array): string {
  try {
    const { cells } = JSON.parse(new TextDecoder().decode(notebook)) as { cells: { source: string[] }[] };
    return sha256(JSON.stringify(cells.map(({ source }) => [source].flat().join(""))), 12);
  } catch {
    return sha256(notebook, 12);
  }
}

export async function noteDownload(course: Course, files: Iterable<[string, Uint8Array]>): Promise<void> {
  const notebooks = [...files].filter(([path]) => /^notebooks\/.*\.ipynb$/.test(path));
  const digests = Object.fromEntries(notebooks.map(([path, bytes]) => [path, textDigest(bytes)]));
  await course.remember({
    downloaded: Date.now(),
    copied: { ...(await course.recall()).copied, ...digests },
  });
}

export async function backUp(course: Course): Promise<void> {
  await course.work.saveOpen();
  const files = await backupFiles(course);
  const day = new Date().toISOString().slice(0, 10);
  download(`mtlab-backup-${day}.zip`, zipSync(Object.fromEntries(files), { level: 1 }));
  await noteDownload(course, files);
}

let state: FolderState | undefined;

/** Whether what is written in this notebook exists outside the browser too. */
export async function isCopied({ work, recall }: Course, path: string): Promise<boolean> {
  if (state && !state.trouble) return true;
  const bytes = (await work.read()).get(`${WORK}/${path}`);
  return !bytes || (await recall()).copied?.[path] === textDigest(bytes);
}

/** By its path in the student's folder, what was last written to a file. */
const written = new Map<string, Uint8Array>();

/** Writes a file that has changed here, or that is no longer whole in the folder. */
async function copyFile(top: FileSystemDirectoryHandle, path: string, bytes: Uint8Array): Promise<void> {
  const names = path.split("/").map((name) => name.replace(/[\\:*?"<>|]/g, "_"));
  let folder = top;
  for (const name of names.slice(0, -1)) folder = await folder.getDirectoryHandle(name, { create: true });
  const file = await folder.getFileHandle(names[names.length - 1], { create: true });
  const key = `${top.name}/${path}`;
  if (written.get(key) === bytes && (await file.getFile()).size === bytes.length) return;
  // The old file stays whole until the new one is closed.
  const stream = await file.createWritable();
  await stream.write(bytes as BufferSource);
  await stream.close();
  written.set(key, bytes);
}

/** Writes what has changed to the student's folder every few seconds. It deletes nothing, so checkpoints stay out. */
export function keepCopying(course: Course, show: (state?: FolderState) => void): void {
  async function copy(): Promise<FolderState | undefined> {
    const folder = (await course.recall()).folder as Folder | undefined;
    if (!folder) return undefined;
    const { name } = folder;
    if ((await folder.queryPermission(TO_WRITE)) !== "granted")
      return { name, trouble: "the browser wants your permission again" };
    let trouble: string | undefined;
    for (const [path, bytes] of await backupFiles(course)) {
      if (/^\.|\/checkpoints\//.test(path)) continue;
      await copyFile(folder, path, bytes).catch((error: Error) => {
        trouble ??=
          error.name === "NotFoundError"
            ? "the folder has been moved or deleted"
            : `${path} could not be written: ${messageOf(error).replace(/\.$/, "")}`;
      });
    }
    return { name, trouble };
  }
  async function again(): Promise<void> {
    show(
      (state = await copy().catch((error: unknown) => ({ name: "your folder", trouble: messageOf(error) }))),
    );
    setTimeout(again, COPY_MS);
  }
  if (canKeepFolder) void again();
}

/** Each choice begins a new folder, so a browser that has lost its store never writes blanks over the earlier copy. */
export async function chooseFolder(course: Course): Promise<void> {
  const known = (await course.recall()).folder as Folder | undefined;
  const isPaused = known && (await known.queryPermission(TO_WRITE)) === "prompt";
  if (isPaused && (await known.requestPermission(TO_WRITE)) === "granted") return;
  const parent = await showDirectoryPicker?.({ ...TO_WRITE, startIn: "documents" }).catch((error: Error) => {
    if (error.name !== "AbortError") throw error;
  });
  if (!parent) return;
  const earlier: string[] = [];
  for await (const name of parent.keys()) if (name.startsWith(COPY_NAME)) earlier.push(name);
  const name = COPY_NAME + new Date().toISOString().slice(0, 19).replace(/[T:]/g, "-");
  await course.remember({ folder: await parent.getDirectoryHandle(name, { create: true }) });
  await dialog("Keep a copy", [
    `While this page is open, your work is copied every few seconds to ${name}, in the folder that you chose.`,
    earlier.length > 0
      ? `Earlier copies stay as they are: ${earlier.sort().join(", ")}. "Restore a folder" brings one back.`
      : 'If this browser ever loses your work, "Restore a folder" brings it back.',
  ]);
}
