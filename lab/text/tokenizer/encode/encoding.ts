// What a tokenizer makes of one text or pair: tokens, and the maps between them, words and characters.
import { INSPECT } from "../../../shared/host";
import type { Span } from "../engine/engine";

/** An encoding's columns as plain data. Each has one entry for each token. */
export interface EncodingData {
  ids: number[];
  tokens: string[];
  /** Where each token lies in its text, or in its word if the text came as words. `[0, 0]` if it was added. */
  offsets: Span[];
  typeIds: number[];
  /** 0 for padding, else 1. */
  attentionMask: number[];
  /** 1 for padding and for the post-processor's tokens, else 0. */
  specialTokensMask: number[];
  /** Which word of its text each token belongs to, or null. */
  wordIds: (number | null)[];
  /** 0 in the first text, 1 in the second, or null. */
  sequenceIds: (number | null)[];
}

/** A run of tokens with one origin: a text, the post-processor or padding. */
export interface Segment {
  kind: "text" | "special" | "padding";
  length: number;
  typeId: number;
  sequenceId: number | null;
  ids(): number[];
  tokens(): string[];
  offsets(): Span[];
  wordIds(): (number | null)[];
}

const repeat = <T>(value: T, { length }: Segment): T[] => new Array<T>(length).fill(value);

const COLUMNS: { [Name in keyof EncodingData]: (segment: Segment) => EncodingData[Name] } = {
  ids: (segment) => segment.ids(),
  tokens: (segment) => segment.tokens(),
  offsets: (segment) => segment.offsets(),
  typeIds: (segment) => repeat(segment.typeId, segment),
  attentionMask: (segment) => repeat(segment.kind === "padding" ? 0 : 1, segment),
  specialTokensMask: (segment) => repeat(segment.kind === "text" ? 0 : 1, segment),
  wordIds: (segment) => segment.wordIds(),
  sequenceIds: (segment) => repeat(segment.sequenceId, segment),
};

/** Tokens that come from no text. */
export function addedSegment(
  kind: "special" | "padding",
  ids: number[],
  tokens: string[],
  typeId: number,
): Segment {
  return {
    kind,
    length: ids.length,
    typeId,
    sequenceId: null,
    ids: () => ids,
    tokens: () => tokens,
    offsets: () => ids.map(() => [0, 0]),
    wordIds: () => ids.map(() => null),
  };
}

export function totalLength(segments: Segment[]): number {
  return segments.reduce((sum, { length }) => sum + length, 0);
}

/**
 * A column is computed when it is first read, since most callers need only `ids`.
 * The maps give null where there is no answer; `sequence` is 1 for the second text of a pair.
 */
export class Encoding implements EncodingData {
  readonly #segments: Segment[];
  readonly #columns: Partial<EncodingData> = {};
  #overflow: Encoding[] | (() => Encoding[]);

  constructor(segments: Segment[], overflow: Encoding[] | (() => Encoding[]) = []) {
    this.#segments = segments;
    this.#overflow = overflow;
  }

  #column<Name extends keyof EncodingData>(name: Name): EncodingData[Name] {
    if (!this.#columns[name]) {
      const column: unknown[] = [];
      for (const segment of this.#segments) for (const value of COLUMNS[name](segment)) column.push(value);
      this.#columns[name] = column as EncodingData[Name];
    }
    return this.#columns[name] as EncodingData[Name];
  }

  get length(): number {
    return totalLength(this.#segments);
  }
  get ids(): number[] {
    return this.#column("ids");
  }
  get tokens(): string[] {
    return this.#column("tokens");
  }
  get offsets(): Span[] {
    return this.#column("offsets");
  }
  get typeIds(): number[] {
    return this.#column("typeIds");
  }
  get attentionMask(): number[] {
    return this.#column("attentionMask");
  }
  get specialTokensMask(): number[] {
    return this.#column("specialTokensMask");
  }
  get wordIds(): (number | null)[] {
    return this.#column("wordIds");
  }
  get sequenceIds(): (number | null)[] {
    return this.#column("sequenceIds");
  }

  /** The windows that hold what truncation cut off. */
  get overflow(): Encoding[] {
    if (typeof this.#overflow === "function") this.#overflow = this.#overflow();
    return this.#overflow;
  }

  tokenToSequence(token: number): number | null {
    return this.sequenceIds[token] ?? null;
  }

  tokenToWord(token: number): number | null {
    return this.wordIds[token] ?? null;
  }

  tokenToChars(token: number): Span | null {
    return this.tokenToSequence(token) === null ? null : this.offsets[token];
  }

  /** The word's first token, and the one after its last. */
  wordToTokens(word: number, sequence: number = 0): Span | null {
    const isInWord = (id: number | null, token: number): boolean =>
      id === word && this.sequenceIds[token] === sequence;
    const first = this.wordIds.findIndex(isInWord);
    return first < 0 ? null : [first, this.wordIds.findLastIndex(isInWord) + 1];
  }

  wordToChars(word: number, sequence: number = 0): Span | null {
    const tokens = this.wordToTokens(word, sequence);
    return tokens && [this.offsets[tokens[0]][0], this.offsets[tokens[1] - 1][1]];
  }

  /** The first token that covers `text[index]`. */
  charToToken(index: number, sequence: number = 0): number | null {
    const token = this.offsets.findIndex(
      ([start, end], i) => start <= index && index < end && this.sequenceIds[i] === sequence,
    );
    return token < 0 ? null : token;
  }

  charToWord(index: number, sequence: number = 0): number | null {
    return this.tokenToWord(this.charToToken(index, sequence) ?? -1);
  }

  /** All columns, as plain data. */
  toJSON(): EncodingData {
    const { ids, tokens, offsets, typeIds, attentionMask, specialTokensMask, wordIds, sequenceIds } = this;
    return { ids, tokens, offsets, typeIds, attentionMask, specialTokensMask, wordIds, sequenceIds };
  }

  [INSPECT](): EncodingData {
    return this.toJSON();
  }
}
