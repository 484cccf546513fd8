// Writing that leaves either the whole new file or the old one, whenever the process dies or the disk fills.
import { createHash, randomBytes } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { UsageError, UserError } from "../errors";
import { isAlive } from "./is-alive";

/** A file being written under a temporary name. */
export interface PendingFile {
  write(data: string | Uint8Array): void;
  /** Gives the file its real name. */
  commit(): void;
  /** Removes the temporary file. It is harmless after `commit`, so it belongs in a `finally`. */
  discard(): void;
}

const CAUSES: Record<string, string> = {
  ENOSPC: "the disk is full. Free some space",
  EDQUOT: "your disk quota is used up. Free some space",
  EFBIG: "it would be larger than a file may be here. Raise `ulimit -f`, or choose another disk",
  EIO: "the disk failed, or is no longer connected. Check it",
  ENAMETOOLONG: "its name is too long. Choose a shorter one",
  ELOOP: "a link in that path leads back to itself. Choose another folder",
  EACCES: "permission denied. Choose a folder of your own",
  EROFS: "the disk is read-only. Choose another folder",
  EPERM: "it is protected, or open in another program. Close it, or choose another name",
  EBUSY: "it is open in another program. Close it there",
  EISDIR: "it is a folder. Name a file",
  ENOTDIR: "a part of that path is a file. Choose another folder",
  EEXIST: "a part of that path is a file. Choose another folder",
};

/** A failed write in words, if its cause is one that the user can mend. */
export function explainWrite(error: unknown, file: string): unknown {
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ""];
  return cause ? new UserError(`Can't write ${file}: ${cause}.`, { cause: error }) : error;
}

function explaining<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw explainWrite(error, file);
  }
}

/** On Windows a virus scanner or an indexer holds a new file for a moment, and meanwhile it can't be moved. */
function patiently(action: () => void): void {
  for (let wait = 10; ; wait *= 2) {
    try {
      return action();
    } catch (error) {
      const isHeld = /^(EPERM|EBUSY|EACCES|ENOTEMPTY)$/.test((error as NodeJS.ErrnoException).code ?? "");
      if (process.platform !== "win32" || !isHeld || wait > 2000) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
    }
  }
}

export function append(file: string, data: string | Uint8Array): void {
  explaining(file, () => fs.appendFileSync(file, data));
}

export function rename(from: string, to: string): void {
  patiently(() => fs.renameSync(from, to));
}

/** Removes a file or a folder, if it is there. From Node 23 to 24.13, `fs.rmSync` mishandles accents on Windows. */
export function remove(file: string): void {
  const stats = fs.lstatSync(file, { throwIfNoEntry: false });
  if (stats?.isDirectory()) for (const name of fs.readdirSync(file)) remove(path.join(file, name));
  if (stats) patiently(() => (stats.isDirectory() ? fs.rmdirSync(file) : fs.unlinkSync(file)));
}

const inputs = new Set<string>();

/** The same under every name and link of a file. Undefined for what is no ordinary file. */
function identityOf(file: string | number): string | undefined {
  try {
    const stats =
      typeof file === "number" ? fs.fstatSync(file, { bigint: true }) : fs.statSync(file, { bigint: true });
    return stats.isFile()
      ? stats.ino
        ? `${stats.dev} ${stats.ino}`
        : fs.realpathSync(String(file))
      : undefined;
  } catch {
    return undefined;
  }
}

/** From now on this process writes over none of these files, which are named by path or by descriptor. */
export function protectInputs(files: (string | number)[]): void {
  for (const identity of files.map(identityOf)) if (identity) inputs.add(identity);
}

export function refuseInput(file: string): void {
  if (inputs.size > 0 && inputs.has(identityOf(file) ?? ""))
    throw new UsageError(`${file} is one of this command's inputs, and would be lost. Write somewhere else.`);
}

const temporaries = new Set<string>();
let beforeFirstWrite: (() => void) | undefined;

/** For a command: Ctrl-C removes its temporary files. It listens only once it writes, since a listener makes Ctrl-C wait for running code. */
export function tidyUpOnSignals(): void {
  process.on("exit", () => temporaries.forEach(remove));
  beforeFirstWrite = () => {
    beforeFirstWrite = undefined;
    for (const signal of ["SIGINT", "SIGTERM"] as const) {
      process.prependOnceListener(signal, () => {
        if (process.listenerCount(signal) > 0) return; // the command ends in its own way
        temporaries.forEach(remove);
        process.kill(process.pid, signal);
      });
    }
  };
}

const machine = (): string => createHash("sha256").update(os.hostname()).digest("hex").slice(0, 8);
const DAY_MS = 24 * 3600 * 1000;
const swept = new Set<string>();

/**
 * Removes the temporary files that killed commands left in a folder. A name says which process of which machine wrote
 * it. Whether one on another machine still runs can't be asked, so its file must have lain untouched for a day.
 */
function sweep(folder: string): void {
  if (swept.has(folder)) return;
  swept.add(folder);
  try {
    for (const name of fs.readdirSync(folder)) {
      const [isOurs, pid, writer] = /^\.mtlab-(?:(\d+)_(\w+)_)?[\da-f]{12}\.tmp$/.exec(name) ?? [];
      if (!isOurs) continue;
      const file = path.join(folder, name);
      if (writer === machine() ? !isAlive(Number(pid)) : Date.now() - fs.statSync(file).mtimeMs > DAY_MS)
        remove(file);
    }
  } catch {
    // Another user's file may be closed to us, and the write doesn't depend on this.
  }
}

/** Opening a file applies the umask, which would take away a group's right to write. */
function keepPermissions(handle: number, old: fs.Stats): void {
  try {
    fs.fchmodSync(handle, old.mode);
  } catch {
    // Some file systems, such as a memory stick's, have no permissions to set.
  }
}

interface WriteOptions {
  mode?: number;
  /** It can be made again, so it is not worth the wait until the disk has it. */
  isCopy?: boolean;
}

/** Starts writing `file`, and makes its folder. An existing file keeps its permissions, and a link stays a link. */
export function startFile(
  file: string,
  { mode, isCopy, isSlow = true }: WriteOptions & { isSlow?: boolean } = {},
): PendingFile {
  refuseInput(file);
  const old = explaining(file, () => fs.statSync(file, { throwIfNoEntry: false }));
  // Renaming over a device or a pipe, such as /dev/stdout, would replace it.
  const inPlace = old !== undefined && !old.isFile();
  const target = old?.isFile() ? fs.realpathSync(file) : file;
  const temporary = inPlace
    ? file
    : path.join(
        path.dirname(target),
        `.mtlab-${process.pid}_${machine()}_${randomBytes(6).toString("hex")}.tmp`,
      );
  let handle: number | undefined;
  const open = (): number => {
    fs.mkdirSync(path.dirname(target), { recursive: true });
    if (!inPlace) sweep(path.dirname(target));
    handle = fs.openSync(temporary, inPlace ? "w" : "wx", mode ?? old?.mode);
    if (!inPlace) temporaries.add(temporary);
    if (old?.isFile() && mode === undefined) keepPermissions(handle, old);
    return handle;
  };
  const opened = (): number => handle ?? (beforeFirstWrite?.(), open());
  const close = (): void => {
    if (handle !== undefined) fs.closeSync(handle);
    handle = undefined;
  };
  const discard = (): void => {
    close();
    if (temporaries.delete(temporary)) remove(temporary);
  };
  // A file that can't be written is refused before the work, and not after it.
  if (inPlace || isSlow) explaining(file, open);
  if (!inPlace) discard();
  return {
    write: (data) => explaining(file, () => fs.writeFileSync(opened(), data)),
    commit: () =>
      explaining(file, () => {
        if (inPlace) return close();
        const written = opened();
        if (!isCopy) fs.fsyncSync(written);
        close();
        rename(temporary, target);
      }),
    discard,
  };
}

/** Writes a whole file, and makes its folder. */
export function writeAtomic(file: string, data: string | Uint8Array, options: WriteOptions = {}): void {
  if (inputs.has(identityOf(file) ?? "") && fs.readFileSync(file).equals(Buffer.from(data))) return;
  const pending = startFile(file, { ...options, isSlow: false });
  try {
    pending.write(data);
    pending.commit();
  } finally {
    pending.discard();
  }
}
