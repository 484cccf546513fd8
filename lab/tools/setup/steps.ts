// What setting up any backend is made of.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../shared/errors";
import { remove, rename } from "../../shared/node/write";

/** Runs a program, and gives what it prints. `what` says what could not be done if it fails. */
export function run(what: string, command: string, args: string[], cwd: string): string {
  const shell = command === "npm" && process.platform === "win32"; // there it is a script
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, shell, encoding: "utf8" });
  if (status === 0) return stdout.trim();
  const reason = error?.message ?? stderr.trim().split("\n").slice(-15).join("\n");
  throw new UserError(`Could not ${what}:\n${reason}\nEverything still works on the wasm backend.`);
}

/** Unpacks an npm package, or these paths of it, into `folder`/package. None of its scripts is run. */
export function fetchPackage(name: string, folder: string, paths: string[] = []): void {
  const tarball = run(`fetch ${name}`, "npm", ["pack", "--loglevel=error", "--ignore-scripts", name], folder);
  run(`unpack ${name}`, "tar", ["-xzf", tarball, ...paths], folder);
  remove(path.join(folder, tarball));
}

/** Fills a new folder, which takes the place of `folder` only once that has worked. */
export function replaceFolder(folder: string, fill: (folder: string) => void): void {
  fs.mkdirSync(path.dirname(folder), { recursive: true });
  const fresh = fs.mkdtempSync(`${folder}-building-`);
  try {
    fill(fresh);
    remove(folder);
    rename(fresh, folder);
  } finally {
    remove(fresh);
  }
}
