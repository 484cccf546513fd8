// A corpus on disk is a folder of {train,valid,test}.LANG, where line n of one language translates line n of the other.
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../io/errors";
import { packagePath } from "../io/paths";
import { type LineOptions, readLines } from "../io/text";

/** A sentence and its translation. */
export interface Pair {
  source: string;
  target: string;
}

export const PARTS = ["train", "valid", "test"] as const;
export type Part = (typeof PARTS)[number];

/** The error for parallel files that differ in length. */
export function unequalLengths(files: string[], counts: number[]): UserError {
  const [first, second] = counts.map(
    (count) => `${count.toLocaleString("en")} line${count === 1 ? "" : "s"}`,
  );
  return new UserError(
    `${files[0]} has ${first} but ${files[1]} has ${second}. ` +
      "Line n of one must translate line n of the other: look for a missing line, or a sentence broken in two.",
  );
}

/** Reads `dir/part.sourceLang` and `dir/part.targetLang`. Lines that are empty in both give no pair. */
export function readPairs(
  dir: string,
  part: string,
  sourceLang: string,
  targetLang: string,
  options: LineOptions = {},
): Pair[] {
  const files = [sourceLang, targetLang].map((lang) => {
    const file = path.join(dir, `${part}.${lang}`);
    const found = [file, `${file}.gz`].find((candidate) => fs.existsSync(candidate));
    if (found) return found;
    const isFolder = fs.statSync(dir, { throwIfNoEntry: false })?.isDirectory();
    const others = isFolder ? fs.readdirSync(dir).filter((name) => name.startsWith(`${part}.`)) : [];
    const cure =
      others.length > 0
        ? `The folder has ${others.join(", ")}: check the languages`
        : "`mtlab data` makes a corpus folder, as in `mtlab data tatoeba`";
    throw new UserError(`There is no file ${file}. ${cure}.`);
  });
  const [sources, targets] = files.map((file) => readLines(file, options));
  const extra = [sources.slice(targets.length), targets.slice(sources.length)].flat();
  if (extra.some((line) => line.trim() !== "")) throw unequalLengths(files, [sources.length, targets.length]);
  return sources
    .slice(0, targets.length)
    .map((source, line) => ({ source, target: targets[line] }))
    .filter(({ source, target }) => source.trim() !== "" || target.trim() !== "");
}

/** Everyday French sentences with their English translations. They are model-written, and none is in Tatoeba. */
export function everydaySentences(): Pair[] {
  return readPairs(packagePath("data", "sentences"), "public", "fr", "en");
}
