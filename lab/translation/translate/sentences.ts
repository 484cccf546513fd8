// A model learns from single sentences, and drops words when it is given more. So lines are taken apart first.
import { UNSPACED } from "../../shared/scripts";
import { type ModelConfig } from "../model/config";

/** A full stop after one of these ends no sentence: a title, an initial, or a German ordinal behind its article. */
const ABBREVIATION =
  /(?:(?:^|[\s(.-])(?:\p{Lu}|\p{Ll}(?<![yà])|(?:MM|MME|Mme|mme|Mlle|mlle|Me|Mrs?|mrs?|Ms|Dr|dr|DR|Pr|Prof|prof|Ste?|Hr|Fr|Nr|cf|av|apr))|\b(?:[AaIi]m|[Vv]om|[Zz]u[mr]|[Dd](?:e[mnr]|as|ie)) \d{1,2})\.$/u;
const LIST_NUMBER = /^\s*\d{1,3}(?:\.\d{1,3})*\.$/;
/** Before a small letter, nor does one after these. Nor an ellipsis, a closing quote, or a stop that is a token by itself. */
const GOES_ON =
  /(?:(?:^|[\s(.])(?:etc|ex|env|vs|bzw|usw|ca|[b-df-hj-np-tv-xz]+|\d{1,3})\.|\.\.|…|\s\.|[»"”)])$/u;
/** Before a number, nor does one after a word that announces it, as in `p. 3` and `Jan. 5`, nor an ellipsis or a lone stop. */
const BEFORE_NUMBER =
  /(?:(?:^|[\s(.])(?:nos?|nr|pp|art|al|abs|vol|bd|figs?|abb|tab|eq|ch|chap|kap|sect?|ex|env|approx|ca|bzw|vs|t[eé]l|r[eé]f|min|max|op|janv?|feb|févr?|mar|avr|jun|jul|juill?|aug|sept?|o[ck]t|nov|d[eé][cz])\.|\.\.|…|\s\.)$/iu;
/** As in `3. 10. 1990`. */
const SPACED_DATE = /(?<!\d)\d{1,2}\. \d{1,2}\. \d{2,4}(?![\d.,]?\d)/g;
/** Any script's sentence punctuation and closing quotes, then spaces, which the full-width marks can do without. */
const BOUNDARY =
  /(?<=[\p{Sentence_Terminal}…](?:\s?[»"”)」』）])?)(?:\s+|(?<=[。！？｡।॥။።][”」』）]?))(?=(?:[«"“(¿¡—–「『（-]\s?)?\p{Sc}?([\p{L}\p{N}]))/gu;
const ENDED = /[\p{Sentence_Terminal}…][\s»"”’')」』）]*$/u;
/** So long a run with no space, in a script that has spaces, is an address or a code. */
const NO_WORD = new RegExp(`(?<!\\S)([^\\s${UNSPACED}]{200,})(?!\\S)`, "u");

/** Text that `mtlab subwords segment` has cut into `▁`-marked pieces becomes plain text again. */
export function joinPieces(line: string): string {
  if (!line.includes("▁")) return line;
  return line.replaceAll(" ", "").replaceAll("▁", " ").replaceAll("<unk>", "\uFFFD");
}

/** The sentences of a line. A blank line has none. */
export function splitSentences(line: string): string[] {
  const sentences: string[] = [];
  let start = 0;
  // A date's stops are hidden, in a text of the same length.
  const searched = line.replace(SPACED_DATE, (date) => date.replaceAll(".", "/"));
  for (const { index, 1: next } of searched.matchAll(BOUNDARY)) {
    const before = line.slice(Math.max(start, index - 16), index);
    if (ABBREVIATION.test(before) || LIST_NUMBER.test(line.slice(start, index))) continue;
    if (/\p{N}/u.test(next) ? BEFORE_NUMBER.test(before) : /\p{Ll}/u.test(next) && GOES_ON.test(before))
      continue;
    sentences.push(line.slice(start, index));
    start = index;
  }
  return [...sentences, line.slice(start)].map((sentence) => sentence.trim()).filter(Boolean);
}

/** Cuts a sentence's ids into parts of at most `limit`, after a comma if it can, or else between words. */
export function splitLong(ids: number[], limit: number, piece: (id: number) => string): number[][] {
  const parts: number[][] = [];
  let start = 0;
  while (ids.length - start > limit) {
    const ends = Array.from({ length: Math.ceil(limit / 2) }, (_, back) => start + limit - back);
    const end =
      ends.find((at) => /[,;:.!?]$/.test(piece(ids[at - 1]))) ??
      ends.find((at) => piece(ids[at]).startsWith("▁")) ??
      ends[0];
    parts.push(ids.slice(start, end));
    start = end;
  }
  return [...parts, ids.slice(start)].filter((part) => part.length > 0);
}

/** Gives a sentence the case that tidy text has: a capital first, and not capitals throughout. */
export function sentenceCase(sentence: string): string {
  const isShouted = !/\p{Ll}/u.test(sentence) && /\p{Lu}{2}/u.test(sentence);
  return (isShouted ? sentence.toLowerCase() : sentence).replace(/(?<=^[^\p{L}\p{N}]*)\p{Ll}/u, (first) =>
    first.toUpperCase(),
  );
}

export const hasFinalStop = (sentence: string): boolean => ENDED.test(sentence);

/**
 * A line as a model reads it: sentence by sentence, each in the form that the model's training text had.
 * Every command's input comes through here. What is no language, such as an address or `***`, is marked to be copied.
 */
export function prepareLine(
  line: string,
  form: Pick<ModelConfig, "sentenceCase" | "finalStop">,
): { text: string; isCopied: boolean }[] {
  const inForm = (typed: string): string => {
    const text = form.sentenceCase ? sentenceCase(typed) : typed;
    return form.finalStop && /[\p{L}\p{M}\p{N}]$/u.test(text) && /\p{L}/u.test(text)
      ? text + form.finalStop
      : text;
  };
  // Splitting on a captured pattern puts the matches at the odd indices.
  return joinPieces(line)
    .split(NO_WORD)
    .flatMap((text, i): { text: string; isCopied: boolean }[] => {
      if (i % 2 === 1) return [{ text, isCopied: true }];
      return splitSentences(text).map((sentence) => ({
        text: inForm(sentence),
        isCopied: !/[\p{L}\p{N}\uFFFD]/u.test(sentence),
      }));
    });
}
