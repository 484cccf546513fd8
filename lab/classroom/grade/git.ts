// Reads a student's repository. Its settings are the student's, so only git's plumbing runs, and nothing is fetched.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { Readable } from "node:stream";
import { isInside } from "../../shared/node/paths";
import { type Entry, isClutter } from "./entries";

const MAX_COMMITS = 2000;
const MAX_OUTPUT_BYTES = 2 ** 27;

export interface Commit {
  id: string;
  /** When it was committed, as its author's computer says. */
  time: string;
  parent?: string;
}

export interface Repository {
  /** The newest first. `range` is as for `git rev-list`. */
  commits(...range: string[]): Commit[];
  /** A file that two commits share is the same object in both lists. */
  filesAt(commit: string): Entry[];
  /** `HEAD`, and the branch that it follows, which a fetch may have moved ahead. */
  tips: string[];
  /** Whether the clone left out the older commits. */
  isShallow: boolean;
  /** Of a clone: when it was last fetched. */
  fetchedAt?: number;
}

function git(folder: string, args: string[]): Buffer | undefined {
  const { status, stdout } = spawnSync("git", ["--no-replace-objects", "--git-dir", folder, ...args], {
    env: { ...process.env, GIT_ALLOW_PROTOCOL: "none", GIT_NO_LAZY_FETCH: "1" },
    maxBuffer: MAX_OUTPUT_BYTES,
    timeout: 60_000,
  });
  return status === 0 ? stdout : undefined;
}

function openRepository(folder: string): Repository {
  const known = new Map<string, Entry>();
  const changedAt = (name: string): number | undefined =>
    fs.existsSync(path.join(folder, name)) ? fs.statSync(path.join(folder, name)).mtimeMs : undefined;

  function commits(...range: string[]): Commit[] {
    const listed = git(folder, ["rev-list", "--timestamp", "--parents", `-${MAX_COMMITS}`, ...range, "--"]);
    return [...String(listed).matchAll(/^(\d{1,11}) (\w+) ?(\w+)?/gm)].map(([, seconds, id, parent]) => ({
      id,
      parent,
      time: new Date(Number(seconds) * 1000).toISOString(),
    }));
  }

  function filesAt(commit: string): Entry[] {
    const listed = git(folder, ["ls-tree", "-r", "-l", "-z", "--full-tree", commit]);
    return [...String(listed).matchAll(/(?<=^|\0)100\d+ blob (\w+) +(\d+)\t([^\0]+)/g)]
      .filter(([, , , name]) => !name.split("/").some(isClutter))
      .map(([line, blob, bytes, name]) => {
        const open = async (): Promise<Readable> =>
          Readable.from(git(folder, ["cat-file", "blob", blob]) ?? []);
        if (!known.has(line)) known.set(line, { name: name.normalize(), bytes: Number(bytes), open });
        return known.get(line) as Entry;
      });
  }

  const fetchedAt = changedAt("FETCH_HEAD") ?? changedAt("refs/remotes");
  const upstream = commits("-1", "@{upstream}").map(({ id }) => id);
  return {
    commits,
    filesAt,
    tips: ["HEAD", ...upstream],
    fetchedAt,
    isShallow: changedAt("shallow") !== undefined,
  };
}

/** The outermost repository at or below `top` that holds one of `files`. One above `top` may be the instructor's. */
export function findRepository(top: string, files: Entry[]): Repository | undefined {
  const folders = new Set([top]);
  for (const { file = top } of files)
    for (
      let folder = path.dirname(file);
      isInside(top, folder) && !folders.has(folder);
      folder = path.dirname(folder)
    )
      folders.add(folder);
  const found = [...folders]
    .sort((a, b) => a.length - b.length)
    .map((folder) => path.join(folder, ".git"))
    .find((folder) => fs.existsSync(folder));
  return found === undefined ? undefined : openRepository(found);
}
