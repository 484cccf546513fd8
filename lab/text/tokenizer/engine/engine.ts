// Runs a tokenizer.json on single texts, with the ids, tokens and offsets of Hugging Face's `tokenizers`.
// Special tokens, pairs, padding and truncation are ../encode's.
import { UserError } from "../../../shared/errors";
import { wordLevel } from "../pipeline/models";
import { partsOf } from "../pipeline/parts";
import type { Normalizer, PreTokenizer, TokenizerJson } from "../pipeline/types";
import { addedTokenFinder, type Part } from "./added";
import { align, type Aligned, matchesOf, originOf, type Span } from "./aligned";
import { byteLength, cutterOf, type Cut } from "./cut";
import { DECODERS } from "./decode";
import { NORMALIZERS } from "./normalize";
import { PRE_TOKENIZERS } from "./pre-tokenize";
import { buildStage, pattern } from "./settings";
import { checkStages, demand, naming } from "./soundness";

export type { Span };

/** One text's tokens. */
export interface RawTokens {
  ids: number[];
  details(): { tokens: string[]; offsets: Span[]; wordIds: number[] };
}

export interface Engine {
  normalize(text: string): string;
  preTokenize(text: string): Aligned[];
  encode(text: string): RawTokens;
  decode(tokens: string[]): string;
}

/** Half of a surrogate pair is no character. */
const aligned = (text: string): Aligned => align(text.replace(/\p{Cs}/gu, "\ufffd"));

/** Hugging Face's library crashes on a `Replace` that matches the nothing before a text, as `^` does. */
function insertsAtStart({ pattern: given, content }: Normalizer): boolean {
  if (!given || !content) return false;
  const regex = pattern.parse(given);
  return ["a", " "].some((text) => String(matchesOf(text, regex)[0]) === "0,0");
}

function tokensOf(words: Part[], cut: Cut): RawTokens {
  const ids: number[] = [];
  const tokens: string[] = [];
  const offsets: Span[] = [];
  const wordIds: number[] = [];
  words.forEach(({ text, origins, id }, wordId) => {
    const size = byteLength(text);
    const ofByte = size === text.length ? origins : [];
    for (let i = 0; ofByte.length < size; i++)
      for (let n = byteLength(text[i]); n > 0; n--) ofByte.push(origins[i]);
    for (const token of id === undefined ? cut(text) : [{ id, text, start: 0, end: size }]) {
      ids.push(token.id);
      tokens.push(token.text);
      offsets.push([ofByte[Math.min(token.start, size - 1)][0], ofByte[Math.min(token.end, size) - 1][1]]);
      wordIds.push(wordId);
    }
  });
  return { ids, details: () => ({ tokens, offsets, wordIds }) };
}

/** Builds the stages that `file` has. Its added tokens must have their right ids. */
export function buildEngine(file: Partial<TokenizerJson>): Engine {
  checkStages(file);
  const normalizers = buildStage(file, "normalizer", NORMALIZERS);
  const preTokenizers = buildStage(file, "pre_tokenizer", PRE_TOKENIZERS);
  const decoders = buildStage(file, "decoder", DECODERS);
  demand(
    !partsOf(file.normalizer).some((it) => it.type === "Replace" && insertsAtStart(it)),
    "a Replace normalizer matches the empty start of a text. Use Prepend, or a pattern that takes a character",
  );
  const cut = cutterOf(file.model ?? wordLevel());

  const normalize = (text: Aligned): Aligned => normalizers.reduce((it, step) => step(it), text);
  const preTokenize = (text: Aligned): Aligned[] =>
    preTokenizers.reduce((all, step) => all.flatMap(step), [text]);
  const normalizeText = (text: string): string => normalize(aligned(text)).text;

  const added = file.added_tokens ?? [];
  const normalized = new Set(added.flatMap((token) => (token.normalized ? token.content : [])));
  const spell = (token: string): string => (normalized.has(token) ? normalizeText(token) : token);
  const [findAsTyped, findNormalized] = [false, true].map((kind) =>
    addedTokenFinder(
      added.filter((token) => Boolean(token.normalized) === kind),
      spell,
    ),
  );

  function wordsOf(text: string): Part[] {
    return findAsTyped(aligned(text))
      .flatMap((part) => (part.id === undefined ? findNormalized(normalize(part)) : part))
      .flatMap((part) => (part.id === undefined ? preTokenize(part) : part));
  }

  return {
    normalize: normalizeText,
    preTokenize: (text) => (text === "" ? [] : preTokenize(aligned(text))),
    encode: (text) => tokensOf(wordsOf(text), cut),
    decode: (tokens) =>
      decoders.reduce((all, step) => step(all), tokens.map(spell)).join(file.decoder ? "" : " "),
  };
}

/** As `buildEngine`, with messages that call the tokenizer `name`. */
export function openEngine(file: Partial<TokenizerJson>, name: string): Engine {
  const engine = naming(name, () => buildEngine(file));
  function encode(text: string): RawTokens {
    try {
      return engine.encode(text);
    } catch (error) {
      throw error instanceof UserError
        ? new UserError(`${name} can't encode this text: ${error.message}.`)
        : error;
    }
  }
  return { ...engine, encode };
}

/** Tries a normalizer alone. */
export function normalize(normalizer: Normalizer, text: string): string {
  return openEngine({ normalizer }, "This normalizer").normalize(text);
}

/** Tries a pre-tokenizer alone. Gives each word with its place in `text`. */
export function preTokenize(preTokenizer: PreTokenizer, text: string): { word: string; offsets: Span }[] {
  const words = openEngine({ pre_tokenizer: preTokenizer }, "This pre-tokenizer").preTokenize(text);
  return words.map((word) => ({ word: word.text, offsets: originOf(word) }));
}
