// A tokenizer's tokens: the model's, and those that were added on top.
import { UserError } from "../../../shared/errors";
import { checkOptions } from "../encode/encode-options";
import { buildEngine } from "../engine/engine";
import { idsOf, unkTokenOf } from "../pipeline/parts";
import type { AddedTokenJson, TokenizerJson } from "../pipeline/types";
import { naming } from "../engine/soundness";

/** A token that is found in the text before the model sees it, and is never split. */
export interface AddedToken {
  content: string;
  /** Matches only as a whole word: `ing` is then not found in `sing`. */
  singleWord?: boolean;
  /** Takes in the white space on its left. */
  leftStrip?: boolean;
  /** Takes in the white space on its right. */
  rightStrip?: boolean;
  /** Is looked for in the normalized text. Default: true, but false for a special token. */
  normalized?: boolean;
}

/** A list, or names: `{ pad: "[PAD]", image: "<img>" }`. Beside `bos eos unk sep pad cls mask`, any name will do. */
export type SpecialTokens = (string | AddedToken)[] | Record<string, string | AddedToken>;

/** A tokenizer.json doesn't say which special token is which, but nearly all use these spellings. */
export const USUAL_SPELLINGS: Record<string, string[]> = {
  bos: ["<s>", "<bos>", "[BOS]", "<|begin_of_text|>", "<|endoftext|>"],
  eos: ["</s>", "<eos>", "[EOS]", "<|end_of_text|>", "<|endoftext|>"],
  unk: ["<unk>", "[UNK]"],
  sep: ["[SEP]", "<sep>"],
  pad: ["<pad>", "[PAD]", "<|pad|>"],
  cls: ["[CLS]", "<cls>"],
  mask: ["<mask>", "[MASK]"],
};

/** An added token's options, from the names that files give them. */
export function addedTokenOf({
  content,
  single_word,
  lstrip,
  rstrip,
  normalized,
}: Omit<AddedTokenJson, "id" | "special">): AddedToken {
  return { content, singleWord: single_word, leftStrip: lstrip, rightStrip: rstrip, normalized };
}

export const contentOf = (token: string | AddedToken): string =>
  typeof token === "string" ? token : token?.content;

/** The tokens of a list or of a record of names. */
export function listOf(tokens: SpecialTokens): (string | AddedToken)[] {
  if (typeof tokens === "object" && tokens !== null) return Object.values(tokens);
  throw new UserError(`Expected an array of tokens, such as ["<mask>"], and got ${JSON.stringify(tokens)}.`);
}

export class Vocabulary {
  readonly ids: Map<string, number>;
  /** By id. A file may leave ids unused. */
  readonly tokens: (string | undefined)[] = [];
  readonly added = new Map<string, AddedTokenJson>();
  readonly #normalizer: TokenizerJson["normalizer"];
  #nextId: number;

  constructor({ model, normalizer, added_tokens }: TokenizerJson) {
    this.#normalizer = normalizer;
    this.ids = idsOf(model);
    if (model.type === "Unigram") model.vocab.forEach(([token], id) => (this.tokens[id] = token));
    else for (const [token, id] of this.ids) this.tokens[id] = token;
    this.#nextId = model.type === "Unigram" ? model.vocab.length : this.ids.size;
    for (const token of added_tokens) this.#put(token);
  }

  /** Numbers an added token as Hugging Face's library does, which pays no heed to the id in the file. */
  #put(token: AddedTokenJson): void {
    const id = this.ids.get(token.content) ?? this.#nextId;
    if ((this.tokens[id] ?? token.content) !== token.content) {
      throw new UserError(
        `the added token "${token.content}" would get the id of "${this.tokens[id]}", since the vocabulary's ids have gaps. Number them without gaps`,
      );
    }
    if (!this.ids.has(token.content)) this.#nextId++;
    this.ids.set(token.content, id);
    this.tokens[id] = token.content;
    this.added.set(token.content, { ...token, id });
  }

  /** Adds all of the tokens or, if one is wrong, none. A bare string leaves an earlier token's options as they are. */
  add(tokens: (string | AddedToken)[], special: boolean): void {
    const entries = tokens.map((token): AddedTokenJson => {
      const options = typeof token === "string" ? { content: token } : token;
      const flag = "boolean";
      checkOptions("An added token", options, {
        content: null,
        singleWord: flag,
        leftStrip: flag,
        rightStrip: flag,
        normalized: flag,
      });
      if (typeof options.content !== "string" || options.content === "") {
        throw new UserError(`An added token needs some text, and got ${JSON.stringify(options.content)}.`);
      }
      const earlier = this.added.get(options.content);
      if (earlier && typeof token === "string" && (earlier.special || !special)) return earlier;
      return {
        id: this.#nextId,
        content: options.content,
        single_word: options.singleWord ?? false,
        lstrip: options.leftStrip ?? false,
        rstrip: options.rightStrip ?? false,
        normalized: options.normalized ?? !special,
        special: special || Boolean(earlier?.special),
      };
    });
    const fresh = entries.filter((entry) => entry !== this.added.get(entry.content));
    naming("A new token", () => {
      buildEngine({ normalizer: this.#normalizer, added_tokens: fresh });
      for (const entry of fresh) this.#put(entry);
    });
  }

  /** The names of the special tokens, as far as the file and their spelling tell. */
  guessNames(file: TokenizerJson): Record<string, string> {
    const stated: Record<string, string | undefined> = {
      unk: unkTokenOf(file.model),
      pad: file.padding?.pad_token,
    };
    return Object.fromEntries(
      Object.entries(USUAL_SPELLINGS).flatMap(([name, spellings]) => {
        const token = stated[name] ?? spellings.find((spelling) => this.added.get(spelling)?.special);
        return token !== undefined && this.ids.has(token) ? [[name, token]] : [];
      }),
    );
  }
}
