// A corpus on disk is a folder of {train,valid,test}.LANG, where line n of one language translates line n of the other.
import { UserError } from "../../shared/errors";
import { host, type Input, nameOf } from "../../shared/host";
import { type LineOptions, readLines, streamLines } from "../../shared/text";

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

/** Line n of one file with line n of the other. Empty lines are paired too, or the files would slip. */
export async function* pairLines(files: Input[], encoding?: string): AsyncGenerator<Pair & { line: number }> {
  const streams = files.map((file) => streamLines(file, { encoding }));
  const waiting: string[][] = [[], []];
  const counts = [0, 0];
  let line = 0;
  let unequal = false;
  try {
    for (;;) {
      for (const side of [0, 1]) {
        if (waiting[side].length > 0) continue;
        waiting[side] = (await streams[side].next()).value ?? [];
        counts[side] += waiting[side].length;
      }
      const ready = Math.min(waiting[0].length, waiting[1].length);
      if (ready === 0) {
        // One file has ended. The other may go on only with empty lines.
        const extra = waiting.flatMap((lines) => lines.splice(0));
        if (extra.length === 0) break;
        unequal ||= extra.some((text) => text.trim() !== "");
      }
      const [sources, targets] = waiting.map((lines) => lines.splice(0, ready));
      for (let i = 0; i < ready; i++) {
        line++;
        if (sources[i].trim() || targets[i].trim()) yield { line, source: sources[i], target: targets[i] };
      }
    }
  } finally {
    for (const stream of streams) await stream.return(undefined);
  }
  if (unequal) throw unequalLengths(files.map(nameOf), counts);
}

function filesOfPart(dir: string, part: string, languages: string[]): string[] {
  return languages.map((lang) => {
    const file = host.path.join(dir, `${part}.${lang}`);
    const found = [file, `${file}.gz`].find((candidate) => host.kindOf(candidate));
    if (found) return found;
    const others = host.list(dir).filter((name) => name.startsWith(`${part}.`));
    const cure =
      others.length > 0
        ? `The folder has ${others.join(", ")}: check the languages`
        : "`mtlab data` makes a corpus folder, as in `mtlab data tatoeba`";
    throw new UserError(`There is no file ${file}. ${cure}.`);
  });
}

/** The pairs that `readPairs` gives, without holding them all. */
export function streamPairs(
  dir: string,
  part: string,
  sourceLang: string,
  targetLang: string,
  encoding?: string,
): AsyncIterable<Pair> {
  const files = filesOfPart(dir, part, [sourceLang, targetLang]);
  return { [Symbol.asyncIterator]: () => pairLines(files, encoding) };
}

/** Reads `dir/part.sourceLang` and `dir/part.targetLang`. Lines that are empty in both give no pair. */
export function readPairs(
  dir: string,
  part: string,
  sourceLang: string,
  targetLang: string,
  options: LineOptions = {},
): Pair[] {
  const files = filesOfPart(dir, part, [sourceLang, targetLang]);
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
  return readPairs(host.packagePath("data", "sentences"), "public", "fr", "en");
}
