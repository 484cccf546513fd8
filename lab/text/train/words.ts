// Reads a corpus once, and keeps only how often each word occurs.
import { isDeepStrictEqual } from "node:util";
import { UserError } from "../../io/errors";
import { streamLines } from "../../io/text";
import { openEngine } from "../engine/engine";
import { partsOf } from "../pipeline/parts";
import { ORDINARY_TEXT, type Stages } from "../pipeline/translator";
import type { WordCounts } from "./alphabet";

/** Texts, one by one or in arrays, or files with one text a line. */
export type Corpus =
  Iterable<string | string[]> | AsyncIterable<string | string[]> | { files: string[]; encoding?: string };

/** How many characters of distinct stretches are gathered before the engine cuts them into words. */
const GATHERED_CHARACTERS = 2e6;

/** A longer word is learned from in parts, since the trainers' work grows faster than a word's length. */
const LONG_WORD_PART = /.{1,1000}/gsu;

const KEEP_SPACES = ["NFC", "NFD", "NFKC", "NFKD", "Lowercase"];
const BY_CHARACTER = [...KEEP_SPACES, "StripAccents", "BertNormalizer", "Nmt", "Precompiled"];

/**
 * Whether a text gives the same words when it is first cut before the spaces between its words.
 * If so, the engine need see each distinct stretch, such as " house,", only once.
 */
export function cutsAtSpaces({ normalizer, preTokenizer }: Stages): boolean {
  if (isDeepStrictEqual([normalizer, preTokenizer], [ORDINARY_TEXT.normalizer, ORDINARY_TEXT.preTokenizer]))
    return true;
  const [first, ...later] = partsOf(preTokenizer);
  const normalizesOnlyBy = (types: string[]): boolean =>
    partsOf(normalizer).every(({ type }) => types.includes(type));
  if (!first || later.some((part) => part.prepend_scheme === "first")) return false;
  if (first.type === "Metaspace") return first.split !== false && normalizesOnlyBy(BY_CHARACTER);
  if (first.type === "ByteLevel") return first.use_regex !== false && normalizesOnlyBy(KEEP_SPACES);
  return (
    ["Whitespace", "WhitespaceSplit", "BertPreTokenizer"].includes(first.type) &&
    normalizesOnlyBy([...BY_CHARACTER, "Strip"])
  );
}

const isLetter = (code: number): boolean =>
  code < 0x80
    ? (code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a
    : /[\p{Ll}\p{Lu}\p{Lo}]/u.test(String.fromCharCode(code));

/** Cuts before each space that has a letter after it, and a letter or other visible ASCII before it. */
function forEachStretch(text: string, visit: (stretch: string) => void): void {
  let start = 0;
  for (let at = text.indexOf(" ", 1); at > 0 && at + 1 < text.length; at = text.indexOf(" ", at + 1)) {
    const before = text.charCodeAt(at - 1);
    if (!((before > 0x20 && before < 0x7f) || isLetter(before)) || !isLetter(text.charCodeAt(at + 1)))
      continue;
    visit(text.slice(start, at));
    start = at;
  }
  visit(text.slice(start));
}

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
  const stretches = new Map<string, { count: number }>();
  let [gathered, texts] = [0, 0];

  function flush(): void {
    for (const [stretch, { count }] of stretches) {
      for (const [word] of engine.preTokenize(engine.normalize(stretch))) {
        for (const part of word.length > 1000 ? (word.match(LONG_WORD_PART) as string[]) : [word]) {
          if (part) words.set(part, (words.get(part) ?? 0) + count);
        }
      }
    }
    stretches.clear();
    gathered = 0;
  }

  function gather(stretch: string): void {
    const entry = stretches.get(stretch);
    if (entry) return void entry.count++;
    // V8 keeps a whole string alive for the sake of one slice of it. Joining and slicing again makes a copy.
    stretches.set(` ${stretch}`.slice(1), { count: 1 });
    if ((gathered += stretch.length) > GATHERED_CHARACTERS) flush();
  }

  const canCut = cutsAtSpaces(stages);
  await forEachText(corpus, (text) => {
    if (canCut) forEachStretch(text, gather);
    else gather(text);
    if (++texts % 1024 === 0) onProgress?.(texts);
  });
  flush();
  onProgress?.(texts);
  return words;
}
