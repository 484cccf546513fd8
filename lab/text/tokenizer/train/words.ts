// Reads a corpus once, and keeps only how often each word occurs.
import { UserError } from "../../../shared/errors";
import { streamLines } from "../../../shared/text";
import { openEngine } from "../engine/engine";
import type { Stages } from "../pipeline/presets";
import { cutsAtSpaces, chunkEnd } from "../pipeline/chunks";
import type { WordCounts } from "./alphabet";
import { Tally } from "./tally";

/** Texts, one by one or in arrays, or files with one text a line. */
export type Corpus =
  Iterable<string | string[]> | AsyncIterable<string | string[]> | { files: string[]; encoding?: string };

/** How many characters of distinct chunks are gathered before the engine cuts them into words. */
const GATHERED_CHARACTERS = 2e6;

/** A longer word is learned from in parts, since the trainers' work grows faster than a word's length. */
const LONG_WORD_PART = /.{1,1000}/gsu;

/** Hands each text to `visit`. Texts that are at hand don't wait for the event loop. */
async function forEachText(corpus: Corpus, visit: (text: string) => void): Promise<void> {
  const take = (item: unknown): void => {
    if (typeof item === "string") return visit(item);
    if (Array.isArray(item)) return item.forEach(take);
    throw new UserError(`A corpus holds strings, and this one holds ${JSON.stringify(item)}.`);
  };
  if (typeof corpus === "object" && corpus !== null) {
    if (Symbol.iterator in corpus) {
      for (const item of corpus) take(item);
      return;
    }
    if (Symbol.asyncIterator in corpus) {
      for await (const item of corpus) take(item);
      return;
    }
    if (Array.isArray(corpus.files)) {
      for (const file of corpus.files)
        for await (const lines of streamLines(file, { encoding: corpus.encoding })) take(lines);
      return;
    }
  }
  throw new UserError('A corpus is an array or other iterable of texts, or { files: ["train.txt"] }.');
}

/** Normalizes and pre-tokenizes the corpus, and counts its words. */
export async function countWords(
  corpus: Corpus,
  stages: Stages,
  onProgress?: (texts: number) => void,
): Promise<WordCounts> {
  const engine = openEngine(
    { normalizer: stages.normalizer, pre_tokenizer: stages.preTokenizer },
    "This pipeline",
  );
  const words: WordCounts = new Map();
  let chunks = new Tally();
  let texts = 0;

  function flush(): void {
    for (const { text, count } of chunks.entries) {
      for (const { text: word } of engine.preTokenize(engine.normalize(text))) {
        for (const part of word.length > 1000 ? (word.match(LONG_WORD_PART) as string[]) : [word]) {
          if (part) words.set(part, (words.get(part) ?? 0) + count);
        }
      }
    }
  }

  const canCut = cutsAtSpaces(stages);
  await forEachText(corpus, (text) => {
    for (let start = 0, end; start < text.length; start = end) {
      end = canCut ? chunkEnd(text, start) : text.length;
      chunks.add(text, start, end);
    }
    if (chunks.characters > GATHERED_CHARACTERS) {
      flush();
      chunks = new Tally();
    }
    if (++texts % 1024 === 0) onProgress?.(texts);
  });
  flush();
  onProgress?.(texts);
  return words;
}
