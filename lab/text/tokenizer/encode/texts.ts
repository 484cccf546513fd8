// Runs the engine on texts, and gives each text's tokens, from which segments can be cut.
import { UserError } from "../../../shared/errors";
import type { Engine, RawTokens, Span } from "../engine/engine";
import type { Segment } from "./encoding";

/** A text, or its words if it is split already. */
export type TextInput = string | string[];

/** The tokens of one text. All but the ids are worked out when they are asked for. */
export class TextTokens {
  readonly ids: number[];
  #tokens?: string[];
  #offsets?: Span[];
  #wordIds?: number[];

  /** `parts` has one entry for a string, and one for each word of a split text. */
  constructor(
    private readonly text: TextInput,
    private readonly parts: RawTokens[],
  ) {
    this.ids = parts.length === 1 ? parts[0].ids : parts.flatMap((part) => part.ids);
  }

  get tokens(): string[] {
    return (this.#tokens ??= this.parts.flatMap((part) => part.details().tokens));
  }

  get offsets(): Span[] {
    return (this.#offsets ??= this.parts.flatMap((part) => part.details().offsets));
  }

  get wordIds(): number[] {
    return (this.#wordIds ??=
      typeof this.text === "string"
        ? this.parts[0].details().wordIds
        : this.parts.flatMap((part, word) => part.ids.map(() => word)));
  }
}

/** The tokens of a text from `start` up to `end`. */
export interface Window {
  text: TextTokens;
  start: number;
  end: number;
}

/** How a post-processor leaves spaces out of offsets. */
export interface Trimming {
  /** The first token's space isn't in the text, so there is nothing to leave out. */
  addPrefixSpace: boolean;
}

function trim(token: string, [start, end]: Span, isFirst: boolean, { addPrefixSpace }: Trimming): Span {
  const isSpace = [...token].map((character) => /[Ġ\p{White_Space}]/u.test(character));
  const leading = isSpace.includes(false) ? isSpace.indexOf(false) : isSpace.length;
  const trailing = isSpace.length - 1 - isSpace.lastIndexOf(false);
  const isPrefix = addPrefixSpace && leading === 1 && (isFirst || start === 0);
  const from = isPrefix ? start : Math.min(start + leading, end);
  return [from, end < trailing ? end : Math.max(end - trailing, from)];
}

export function textSegment(
  { text, start, end }: Window,
  sequenceId: number,
  typeId: number,
  trimming?: Trimming,
): Segment {
  return {
    kind: "text",
    length: end - start,
    typeId,
    sequenceId,
    ids: () => text.ids.slice(start, end),
    tokens: () => text.tokens.slice(start, end),
    wordIds: () => text.wordIds.slice(start, end),
    offsets: () =>
      text.offsets
        .slice(start, end)
        .map((span, i) => (trimming ? trim(text.tokens[start + i], span, i === 0, trimming) : span)),
  };
}

/** Tokenizes each text, with no special tokens. */
export async function tokenizeTexts(engine: Engine, texts: TextInput[]): Promise<TextTokens[]> {
  if (!Array.isArray(texts)) throw new UserError("Expected an array of texts. For one text, call encode.");
  const wrong = texts.findIndex(
    (text) =>
      typeof text !== "string" && !(Array.isArray(text) && text.every((word) => typeof word === "string")),
  );
  if (wrong >= 0) {
    throw new UserError(
      `Text ${wrong} is ${JSON.stringify(texts[wrong])}, but must be a string or an array of words.`,
    );
  }
  return texts.map(
    (text) =>
      new TextTokens(text, typeof text === "string" ? [engine.encode(text)] : text.map(engine.encode)),
  );
}
