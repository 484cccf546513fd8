// Takes a newer release into a student's copy: the kit's files are replaced, and the lessons are merged.
import { unzipSync } from "fflate";
import fs from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { messageOf, UserError } from "../../shared/errors";
import { host } from "../../shared/host";
import { readBytes } from "../../shared/node/bytes";
import { writeAtomic } from "../../shared/node/write";
import { OLD_CONTENTS, originalOf } from "../update/earlier-forms";
import type { Catalog } from "../course/catalog";
import { readHistory } from "../course/history";
import { filesOfLesson } from "../answers/folder";
import { describeChanges, mergeLesson } from "../update/merge-lesson";
import { parseNotebook, readNotebook } from "../notebook/read";
import type { Files } from "./kit";
import { copyAround, readOriginal, startBackups } from "./restore";
import { writeCopy } from "./write-copy";

const LAUNCHER = "lab/bin/mtlab.js";
const LOCK = "package-lock.json";
const MAX_BYTES = 500e6;
/** What a release is made of. Anything else in its folder was left there by using it. */
const RELEASED =
  /^((lab|dist|docs|notebooks|supplied|\.github)\/|data\/(?!tatoeba|multi30k)|[^/]+\.(json|yaml|md)$|LICENSE$|\.(gitignore|gitattributes|npmrc)$)/;
const isReleased = (name: string): boolean =>
  RELEASED.test(name) && !/\/\.|^\.mtlab|(^|\/)\.\.(\/|$)/.test(name);

/** The folder that the launcher lies in, since zipping often wraps a release in one. */
function rootOf(names: string[], given: string): string {
  const [launcher] = names
    .filter((name) => `/${name}`.endsWith(`/${LAUNCHER}`))
    .sort((a, b) => a.length - b.length);
  if (launcher !== undefined) return launcher.slice(0, -LAUNCHER.length);
  throw new UserError(
    `${given} is not a release of the course. Name the folder or zip that your instructor handed out.`,
  );
}

function readZip(given: string): Files {
  let bytes = 0;
  const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
    if (/[\\/]$/.test(name) || name.replace("dist/node_modules/", "").includes("node_modules/")) return false;
    if ((bytes += originalSize) > MAX_BYTES) throw new Error("it unpacks to more than 500 MB");
    return true;
  };
  let entries: [string, Uint8Array][];
  try {
    entries = Object.entries(unzipSync(readBytes(given), { filter })).map(([name, data]) => [
      name.replaceAll("\\", "/"),
      data,
    ]);
  } catch (error) {
    throw error instanceof UserError
      ? error
      : new UserError(`${given} can't be opened as a zip (${messageOf(error)}). Download it again.`);
  }
  const root = rootOf(
    entries.map(([name]) => name),
    given,
  );
  const inside = entries.filter(([name]) => name.startsWith(root) && isReleased(name.slice(root.length)));
  return new Map(inside.map(([name, data]) => [name.slice(root.length), Buffer.from(data)]));
}

function readFolder(given: string): Files {
  const near = ["", ...host.list(given).map((name) => `${name}/`)].map((folder) => folder + LAUNCHER);
  const root = path.join(
    given,
    rootOf(
      near.filter((name) => fs.existsSync(path.join(given, name))),
      given,
    ),
  );
  const below = (folder: string): string[] =>
    fs.readdirSync(path.join(root, folder), { withFileTypes: true }).flatMap((entry) => {
      const name = folder + entry.name;
      if (entry.isDirectory()) return name === "data" || isReleased(`${name}/`) ? below(`${name}/`) : [];
      return entry.isFile() && isReleased(name) ? name : [];
    });
  return new Map(below("").map((name) => [name, fs.readFileSync(path.join(root, name))]));
}

const lessonsIn = (names: string[], pattern: RegExp): string[] =>
  names.flatMap((name) => pattern.exec(name)?.[1] ?? []).filter((id) => id !== OLD_CONTENTS);

/** The files of the release, if it may follow what `copy` holds. */
function readRelease(given: string, copy: string): Files {
  if (fs.existsSync(path.join(copy, "solutions")))
    throw new UserError(`${copy} is the whole kit, which "git pull" updates. Run this in a student's copy.`);
  if (path.relative(given, copy) === "")
    throw new UserError(
      `${given} is the copy that would be updated. Run this in your own copy, and name the new release.`,
    );
  const files = host.kindOf(given) === "folder" ? readFolder(given) : readZip(given);
  const brought = lessonsIn([...files.keys()], /^data\/originals\/(.+)\.json$/);
  const lacking = lessonsIn(host.list(path.join(copy, "data/originals")), /^(.+)\.json$/).filter(
    (id) => !brought.includes(id),
  );
  if (brought.length === 0 || !files.has("dist/lab/cli/main.js"))
    throw new UserError(
      `${given} is an older release than this one, or not a whole one. Ask your instructor for the latest.`,
    );
  if (lacking.length > 0)
    throw new UserError(
      `${given} lacks ${lacking.join(", ")}, which you have, so it seems to be an older release. Nothing was changed.`,
    );
  // Some ways of zipping leave hidden files out.
  for (const name of [".gitignore", ".gitattributes", ".npmrc"])
    if (!files.has(name) && fs.existsSync(path.join(copy, name)))
      files.set(name, fs.readFileSync(path.join(copy, name)));
  return files;
}

/** Updates the copy that the working folder lies in, and gives what changed. It can be run again if it is cut short. */
export function update(given: string, catalog: Catalog): string[] {
  const copy = copyAround(".");
  const [files, backups, said] = [readRelease(given, copy), startBackups(copy), [] as string[]];
  // Every notebook is read before any is written, so one that can't be read stops the update whole.
  const merges = lessonsIn([...files.keys()].sort(), /^notebooks\/(\d\d-[^/]+)\.ipynb$/).flatMap((id) => {
    const name = `notebooks/${id}.ipynb`;
    const [lesson, handedOut] = [parseNotebook(files.get(name) as Buffer, name), readOriginal(copy, id)];
    const found = filesOfLesson(catalog, path.join(copy, "notebooks"), id);
    files.set(originalOf(id), files.get(name) as Buffer);
    if (found.length === 0) said.push(`${id}.ipynb is new.`);
    else if (!fs.existsSync(path.join(copy, name))) files.delete(name);
    return found
      .map((file) => ({ file, own: readNotebook(file) }))
      .map((it) => ({ ...it, ...mergeLesson(it.own, lesson, handedOut, readHistory(catalog, id)) }));
  });
  for (const { file, own, notebook, changes } of merges) {
    if (!isDeepStrictEqual(JSON.parse(JSON.stringify(notebook)), own)) backups.replace(file, notebook);
    if (changes.length > 0)
      said.push(
        `${path.basename(file)}: cells that were`,
        ...describeChanges(changes).map((line) => `  ${line}`),
      );
  }
  const { written, removed, kept } = writeCopy(copy, files);
  // `npm install` rewrites the lock. That is the student's doing only if they have added a package.
  if (kept.includes(LOCK) && !kept.includes("package.json") && files.has(LOCK))
    writeAtomic(path.join(copy, LOCK), files.get(LOCK) as Buffer);
  const ofKit = (names: string[]): string[] =>
    names.filter((name) => !name.startsWith("notebooks/") && name !== LOCK);
  const count = ofKit([...written, ...removed]).length;
  if (count > 0)
    said.push(
      `Files of the kit that were renewed, its checks included: ${count}. Restart Jupyter's kernels.`,
    );
  if (written.includes("course.yaml"))
    said.push("The course's settings changed. README.md has the deadlines and what earns points.");
  if (ofKit(kept).length > 0)
    said.push(
      `You have changed these, so they stay as they are. To renew one, move it away and update again: ${ofKit(kept).join(", ")}.`,
    );
  return said.length > 0 ? [...said, ...backups.said()] : ["Your copy is up to date."];
}
