// The disk as tslab's converter sees it. tslab takes no options, so we change the compiler's file system:
// it gets one node_modules folder that holds our packages and the notebook's, and it watches nothing.
import ts from "@tslab/typescript-for-tslab";
import { exports as exportsOf } from "resolve.exports";
import { host, OUR_PACKAGES } from "../../shared/host";
import { declareAnswers } from "../answers/signatures";
import type { LessonEntry } from "../course/catalog";

export interface CompilerFiles {
  /** The compiler's working folder. */
  root: string;
  /** Notes a file that a cell wants and that is not there yet. */
  expect(file: string): void;
  /** Has one of the student's own source files changed since the compiler read it? */
  haveChanged(): boolean;
}

/** Node 20 has these methods, and tslab's library of types predates them. */
const NEWER_METHODS = ["Array<T>", "ReadonlyArray<T>"]
  .map(
    (type) => `interface ${type} {
  findLast(test: (value: T, index: number) => unknown): T | undefined;
  findLastIndex(test: (value: T, index: number) => unknown): number;
  toSorted(compare?: (a: T, b: T) => number): T[];
  toReversed(): T[];
  toSpliced(start: number, count?: number, ...items: T[]): T[];
  with(index: number, value: T): T[];
}`,
  )
  .join("\n");

const disk = { ...ts.sys };

function locatePackage(name: string, folder: string): string | undefined {
  if (name === "mtlab") return host.packagePath();
  if (name === "@types/node") return host.findPackage(name, host.findPackage("tslab"));
  const ours = host.findPackage(name);
  const theirs = host.findPackage(name, folder);
  return OUR_PACKAGES.test(name) ? ours : (theirs ?? ours);
}

/** This compiler reads no `exports` map, so what the map says of the main entry's types is put where it looks. */
function withTypesField(manifest: string): string {
  try {
    const json = JSON.parse(manifest);
    const [entry] = exportsOf(json, ".", { conditions: ["types"] }) || [];
    return json.types || json.typings || !entry
      ? manifest
      : JSON.stringify({ ...json, types: entry.replace(/(?<!\.d)\.([cm]?)js$/, ".d.$1ts") });
  } catch {
    return manifest;
  }
}

export function showPackagesToCompiler(
  folder: string,
  lessons: () => Pick<LessonEntry, "signatures">[],
  onRead?: (file: string, text: string) => void,
): CompilerFiles {
  const root = host.path.resolve(folder, "/").replaceAll("\\", "/");
  const modules = `${root}node_modules`;
  const stamps = new Map<string, number | undefined>();
  const expect = (file: string): void => void stamps.set(file, host.versionOf(file));

  /** Where a path really is, or "" for nowhere. */
  function real(file: string): string {
    if (!file.startsWith(`${modules}/`)) return file;
    const [, name, rest] = /^((?:@[^/]+\/)?[^/]*)(.*)$/.exec(file.slice(modules.length + 1)) as string[];
    if (name === "mtlab" && rest.startsWith("/node_modules")) return ""; // or there would be two kinds of Tensor
    const found = locatePackage(name, folder);
    return found ? found + rest : "";
  }

  function readFile(file: string): string | undefined {
    if (!file.includes("/node_modules/")) expect(file);
    const saved = disk.readFile(real(file));
    // A site comes with the course's types in place already.
    const isPlaceholder = file.endsWith("/answers/signatures.d.ts") && saved?.includes("declareAnswers");
    const text = isPlaceholder ? declareAnswers(lessons()) : saved;
    if (text) onRead?.(file, text);
    if (text && file.endsWith("/package.json")) return withTypesField(text);
    return file.endsWith("/lib.es2022.d.ts") ? text + NEWER_METHODS : text;
  }

  const watchNothing = (): ts.FileWatcher => ({ close() {} });
  Object.assign(ts.sys, {
    getCurrentDirectory: () => root,
    readFile,
    fileExists: (file: string) => disk.fileExists(real(file)),
    directoryExists: (file: string) => file === modules || disk.directoryExists(real(file)),
    getDirectories: (file: string) =>
      file === `${modules}/@types` ? ["node"] : disk.getDirectories(real(file)),
    realpath: (file: string) => file,
    watchFile: watchNothing,
    watchDirectory: watchNothing,
  } satisfies Partial<ts.System>);

  function haveChanged(): boolean {
    const changed = [...stamps].some(([file, stamp]) => host.versionOf(file) !== stamp);
    if (changed) stamps.clear();
    return changed;
  }
  return { root, expect, haveChanged };
}
