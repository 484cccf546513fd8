import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll } from "vitest";

export const ROOT = path.resolve(__dirname, "../..");
export const BIN = path.join(ROOT, "lab/bin/mtlab.js");

/** Runs the real command: `{ status, stdout, stderr }`. */
export function mtlab(args, { env = {}, ...options } = {}) {
  return spawnSync(process.execPath, [BIN, ...args], {
    cwd: ROOT,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    env: { ...process.env, ...env },
    ...options,
  });
}

const folders = [];
afterAll(() => folders.splice(0).forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })));

/** A new empty folder, removed when the test file ends. */
export function scratch() {
  folders.push(fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "mtlab-"))));
  return folders.at(-1);
}
