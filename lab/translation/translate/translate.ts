// From lines of text to their translations: split into sentences, encode, search, decode, and join again.
// It reads no file and starts no thread. `lab/runs/translator.ts` loads a model and calls this.
import { UserError } from "../../shared/errors";
import type { ModelConfig } from "../model/config";
import { prepareLine, splitLong } from "./sentences";
import type { Vocabularies } from "./vocabularies";

/** What turns a model's text into ids and back. */
export interface Codec extends Vocabularies {
  config: ModelConfig;
  /** Told of each line, by index, with a sentence so long that it is translated in parts. */
  onTooLong(line: number): void;
}

/** A sentence, or a part of an overlong one, and the index of the line that it came from. */
export interface Segment {
  line: number;
  ids: number[];
  /** Text that is no language, and goes into the translation as it is. */
  copy?: string;
}

/** Gives a line for each line. `search` does what `translateIds` in search.ts does, which is to call your search. */
export async function translateLines(
  lines: string[],
  codec: Codec,
  search: (sources: number[][]) => Promise<number[][]>,
): Promise<string[]> {
  const segments = await segmentLines(lines, codec);
  const found = await search(sourcesOf(segments));
  const texts = await codec.target.decode(found);

  const translations = lines.map((): string[] => []);
  let next = 0;
  for (const { line, copy } of segments) translations[line].push(copy ?? texts[next++]);
  return translations.map((sentences) => asLine(sentences.join(" ")));
}

/** The ids of the segments that are to be translated. */
export const sourcesOf = (segments: Segment[]): number[][] =>
  segments.filter(({ copy }) => !copy).map(({ ids }) => ids);

/** Some vocabularies can spell a line break, which would put the output out of step with the input. */
export const asLine = (text: string): string => text.replace(/[\r\n]+/g, " ").trim();

export function segmentLines(lines: string[], codec: Codec): Promise<Segment[]> {
  if (!Array.isArray(lines))
    throw new UserError('A translator takes a list of lines, such as ["Bonjour !"].');
  const { published } = codec.config;
  return published ? wholeLines(lines, codec, published.prefix) : sentenceSegments(lines, codec);
}

/** Our models learned from single sentences, so they are given one at a time. */
async function sentenceSegments(lines: string[], { source, config, onTooLong }: Codec): Promise<Segment[]> {
  const sentences = lines.flatMap((text, line) =>
    prepareLine(text, config).map((sentence) => ({ line, ...sentence })),
  );
  const encoded = await source.encode(sentences.map(({ text, isCopied }) => (isCopied ? "" : text)));
  return sentences.flatMap(({ line, text, isCopied }, i): Segment[] => {
    if (isCopied) return [{ line, ids: [], copy: text }];
    if (encoded[i].length > config.maxLength) onTooLong(line);
    return splitLong(encoded[i], config.maxLength, source.piece).map((ids) => ({ line, ids }));
  });
}

/** A published model gets each line whole, as its makers' code gives it, unless the line is too long. */
async function wholeLines(lines: string[], codec: Codec, prefix: number[]): Promise<Segment[]> {
  const { source, config } = codec;
  // The prefix doesn't count toward the length, and every segment needs it.
  const encode = async (texts: string[]): Promise<number[][]> =>
    (await source.encode(texts)).map((ids) => ids.slice(prefix.length));
  const whole = await encode(lines);
  const fits = (line: number): boolean => whole[line].length <= config.maxLength;
  const long = lines.map((text, line) => (fits(line) ? "" : text));
  return [
    ...whole.flatMap((ids, line) => (fits(line) && lines[line].trim() ? { line, ids } : [])),
    ...(await sentenceSegments(long, { ...codec, source: { ...source, encode } })),
  ].map((segment) => ({ ...segment, ids: [...prefix, ...segment.ids] }));
}
