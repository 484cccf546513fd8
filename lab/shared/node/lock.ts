// Keeps two runs out of one folder.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { UserError } from "../errors";
import type { Lock } from "../host";
import { isAlive } from "./is-alive";
import { explainWrite, remove } from "./write";

/** Whether a process on another machine still runs can't be asked, so its lock lasts this long after it was last renewed. */
const FOREIGN_MINUTES = 10;

const held = new Set<string>();

class BusyError extends UserError {}

/** A lock is an empty file whose name says who holds it, so even a full disk has room for it. */
function isLive(file: string): boolean {
  const [, pid, machine] = /^\.mtlab-lock-(\d+)-(.*)$/.exec(path.basename(file)) ?? [];
  if (!pid) return false;
  const renewed = fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const live =
    machine === os.hostname() ? isAlive(Number(pid)) : Date.now() - renewed < FOREIGN_MINUTES * 60_000;
  if (!live) remove(file);
  return live;
}

/** Throws if another live process, or another call in this one, has the folder. What a killed run left is cleared. */
export function lockFolder(folder: string): Lock {
  const own = path.resolve(folder, `.mtlab-lock-${process.pid}-${os.hostname()}`);
  const busy = (other: string): Error =>
    new BusyError(
      `Another run is using ${folder}. Wait for it, or choose another folder. If none is running, delete ${other}.`,
    );
  if (held.has(own)) throw busy(own);
  let made: string | undefined;
  try {
    made = fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(own, "");
  } catch (error) {
    throw explainWrite(error, folder);
  }
  const release = (): void => {
    held.delete(own);
    remove(own);
    if (made && fs.readdirSync(folder).length === 0) remove(folder);
  };
  // Each writes before it looks, so of two that start together at least one sees the other.
  const other = fs
    .readdirSync(folder)
    .map((name) => path.resolve(folder, name))
    .find((file) => file !== own && isLive(file));
  if (other) throw (release(), busy(other));
  held.add(own);
  return { renew: () => fs.writeFileSync(own, ""), release };
}

/** Does brief work on a folder, once no other process is doing its own. */
export async function whileLocked<T>(folder: string, work: () => T | Promise<T>): Promise<T> {
  let lock: Lock | undefined;
  for (const started = Date.now(); !lock;) {
    try {
      lock = lockFolder(folder);
    } catch (error) {
      if (!(error instanceof BusyError) || Date.now() - started > 30_000) throw error;
      await new Promise((resolve) => setTimeout(resolve, 100 * Math.random()));
    }
  }
  try {
    return await work();
  } finally {
    lock.release();
  }
}
