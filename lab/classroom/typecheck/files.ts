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

/**
 * Node 20 has ES2023, and tslab's library of types ends a year before. This is that year, from a current TypeScript.
 * A site comes with it in place already, and without the package.
 */
function newerLibrary(): string {
  const current = host.findPackage("@typescript/old");
  if (!current) return "";
  const read = (name: string): string => disk.readFile(`${current}/lib/lib.${name}.d.ts`) ?? "";
  return (
    ts
      .preProcessFile(read("es2023"))
      .libReferenceDirectives.filter(({ fileName }) => fileName.startsWith("es2023."))
      .map(({ fileName }) => read(fileName))
      .join("\n")
      // Typed arrays have since gained a parameter for their buffer, which the older declarations lack.
      .replace(/<(TArrayBuffer[^>]*|ArrayBuffer)>/g, "")
  );
}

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
    let text = isPlaceholder ? declareAnswers(lessons()) : saved;
    if (text && file.endsWith("/lib.es2022.d.ts")) text += newerLibrary();
    if (text) onRead?.(file, text);
    return text && file.endsWith("/package.json") ? withTypesField(text) : text;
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
