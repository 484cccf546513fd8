// A tokenizer at work. Get one from `createTokenizer`, `trainTokenizer` or `loadTokenizer`.
import { UserError } from "../../../shared/errors";
import { host, INSPECT } from "../../../shared/host";
import {
  checkOptions,
  type Defaults,
  defaultsOf,
  type EncodeOptions,
  settlePadding,
  settleTruncation,
} from "../encode/encode-options";
import { assemble, Batch, type Plan } from "../encode/encoded-batch";
import type { Encoding } from "../encode/encoding";
import { type Layout, layoutOf, tokensAddedBy, withoutSpecialTokens, withTokenIds } from "../encode/layout";
import { type TextInput, tokenizeTexts } from "../encode/texts";
import { type Engine, openEngine } from "../engine/engine";
import { openCachingEngine } from "../engine/cache";
import { unkTokenOf } from "../pipeline/parts";
import type { Pipeline, TokenizerJson } from "../pipeline/types";
import { type ChatMessage, type ChatOptions, type ChatTemplates, renderChat } from "./chat";
import { saveTokenizer } from "./save";
import { fileOf, toTokenizerJson } from "./tokenizer-json";
import { naming } from "../engine/soundness";
import { type AddedToken, contentOf, listOf, type SpecialTokens, Vocabulary } from "./vocabulary";

export interface BatchOptions extends EncodeOptions {
  /** For each text, the second text of its pair. */
  pairs?: TextInput[];
  /** For each text, its translation. They are encoded in the same way, and become the batch's `labels`. */
  targets?: TextInput[];
}

export interface DecodeOptions {
  /** Default true. */
  skipSpecialTokens?: boolean;
}

const ENCODE_RULES = { addSpecialTokens: "boolean", truncation: null, padding: null } as const;

export class Tokenizer {
  /** The Jinja template that `applyChatTemplate` uses, or several by name. */
  chatTemplate?: ChatTemplates;
  /** How calls truncate and pad unless they say otherwise. */
  defaults: Defaults;

  readonly #name: string;
  readonly #file: TokenizerJson;
  readonly #vocabulary: Vocabulary;
  readonly #layout: Layout;
  readonly #names: Record<string, string>;
  #running?: Engine;

  /** `json` is the contents of a tokenizer.json, and `name` is what messages call it. */
  constructor(json: unknown, name: string = "This tokenizer") {
    const file = toTokenizerJson(json, name);
    this.#name = name;
    this.#file = file;
    this.#vocabulary = naming(name, () => new Vocabulary(file));
    this.#layout = naming(name, () => layoutOf(file.post_processor));
    this.#names = this.#vocabulary.guessNames(file);
    this.defaults = defaultsOf(file);
    naming(name, () => [settleTruncation(undefined, this.defaults), settlePadding(undefined, this.defaults)]);
    this.#engine(); // so that a damaged file is refused now, not at its first use
  }

  #engine(): Engine {
    return (this.#running ??= openCachingEngine(this.#json(), this.#name));
  }

  #json(): TokenizerJson {
    return { ...this.#file, added_tokens: [...this.#vocabulary.added.values()] };
  }

  /** The highest id plus one, which is how many rows an embedding table needs. */
  get vocabSize(): number {
    return this.#vocabulary.tokens.length;
  }

  /** The named special tokens, such as `{ pad: "[PAD]" }`. */
  get specialTokens(): Readonly<Record<string, string>> {
    return Object.freeze({ ...this.#names });
  }

  /** A copy of the five stages, to look at or to build another tokenizer from. */
  get pipeline(): Pipeline {
    const { normalizer, pre_tokenizer, model, post_processor, decoder } = structuredClone(this.#file);
    return { normalizer, preTokenizer: pre_tokenizer, model, postProcessor: post_processor, decoder };
  }

  /** Each token's id, added tokens included. */
  vocab(): Map<string, number> {
    return new Map([...this.#vocabulary.ids].sort((a, b) => a[1] - b[1]));
  }

  tokenToId(token: string): number | undefined {
    return this.#vocabulary.ids.get(token);
  }

  idToToken(id: number): string | undefined {
    return this.#vocabulary.tokens[id];
  }

  /** Adds tokens that are never split. Gives how many ids are new. */
  addTokens(tokens: (string | AddedToken)[]): number {
    return this.#add(tokens, false);
  }

  /** As `addTokens`, for tokens that decoding may skip. Names are remembered in `specialTokens`. */
  addSpecialTokens(tokens: SpecialTokens): number {
    const count = this.#add(tokens, true);
    if (Array.isArray(tokens))
      Object.assign(this.#names, { ...this.#vocabulary.guessNames(this.#file), ...this.#names });
    else
      for (const [name, token] of Object.entries(tokens))
        this.#names[name.replace(/(_t|T)oken$/, "")] = contentOf(token);
    return count;
  }

  #add(tokens: SpecialTokens, special: boolean): number {
    const { ids, added } = this.#vocabulary;
    const size = ids.size;
    const before = new Map(added);
    this.#vocabulary.add(listOf(tokens), special);
    if (JSON.stringify([...before]) !== JSON.stringify([...added])) this.#running = undefined;
    return ids.size - size;
  }

  #plan({ addSpecialTokens = this.defaults.addSpecialTokens ?? true, ...options }: EncodeOptions): Plan {
    const padding = settlePadding(options.padding, this.defaults);
    const token = this.#names.pad;
    if (padding && token === undefined) {
      throw new UserError(
        'This tokenizer has no padding token. Name one, old or new: addSpecialTokens({ pad: "<pad>" }).',
      );
    }
    return {
      layout: addSpecialTokens ? this.#layout : withoutSpecialTokens(this.#layout),
      truncation: settleTruncation(options.truncation, this.defaults),
      padding: padding && {
        ...padding,
        token,
        id: this.tokenToId(token) as number,
        typeId: this.#file.padding?.pad_type_id ?? 0,
      },
    };
  }

  /** Encodes one text, given whole or as words, or with `pair` two. */
  async encode(text: TextInput, options: EncodeOptions & { pair?: TextInput } = {}): Promise<Encoding> {
    checkOptions("encode", options, { pair: null, ...ENCODE_RULES });
    const plan = this.#plan(options);
    const texts = options.pair === undefined ? [text] : [text, options.pair];
    return assemble([await tokenizeTexts(this.#engine(), texts)], plan)[0];
  }

  /** Encodes many texts at once, on all cores. */
  async encodeBatch(texts: TextInput[], options: BatchOptions = {}): Promise<Batch> {
    checkOptions("encodeBatch", options, { pairs: null, targets: null, ...ENCODE_RULES });
    const { pairs, targets } = options;
    for (const [name, others] of Object.entries({ pairs, targets })) {
      if (others && others.length !== texts.length) {
        throw new UserError(
          `There are ${texts.length} texts and ${others.length} ${name}. Give one for each text.`,
        );
      }
    }
    const plan = this.#plan(options);
    const engine = this.#engine();
    const firsts = await tokenizeTexts(engine, texts);
    const seconds = pairs && (await tokenizeTexts(engine, pairs));
    const encodings = assemble(
      firsts.map((first, i) => (seconds ? [first, seconds[i]] : [first])),
      plan,
    );
    const labels =
      targets &&
      assemble(
        (await tokenizeTexts(engine, targets)).map((target) => [target]),
        plan,
      ).map(({ ids }) => ids);
    if (!plan.truncation?.overflow)
      return new Batch(
        encodings,
        encodings.map((_, i) => i),
        labels,
      );
    const windows = encodings.map((encoding) => [encoding, ...encoding.overflow]);
    return new Batch(
      windows.flat(),
      windows.flatMap((rows, i) => rows.map(() => i)),
      labels,
    );
  }

  /** The tokens of a text: all of them, and no special ones around them. */
  async tokenize(text: TextInput): Promise<string[]> {
    return (await tokenizeTexts(this.#engine(), [text]))[0].tokens;
  }

  decode(ids: ArrayLike<number>, { skipSpecialTokens = true }: DecodeOptions = {}): string {
    if (typeof ids?.length !== "number")
      throw new UserError("decode takes an array of ids. For a tensor, pass its arraySync().");
    const tokens = Array.from(ids, (id) => {
      const token = Number.isInteger(id) ? this.idToToken(id) : undefined;
      if (token !== undefined) return token;
      throw new UserError(
        `No token has the id ${JSON.stringify(id)}: this tokenizer's ids run from 0 to ${this.vocabSize - 1}.`,
      );
    });
    const { added } = this.#vocabulary;
    return this.#engine().decode(
      skipSpecialTokens ? tokens.filter((token) => !added.get(token)?.special) : tokens,
    );
  }

  decodeBatch(rows: ArrayLike<number>[], options: DecodeOptions = {}): string[] {
    return rows.map((ids) => this.decode(ids, options));
  }

  /** Writes a conversation as one text. It has its special tokens, so encode it with `addSpecialTokens: false`. */
  applyChatTemplate(messages: ChatMessage[], options: ChatOptions = {}): Promise<string> {
    return renderChat(this.chatTemplate, this.#names, messages, options);
  }

  /** Writes a tokenizer.json if `path` ends in `.json`, else a Transformers folder, which also keeps names and templates. */
  save(path: string): void {
    saveTokenizer(this, path);
  }

  /** A copy of what its tokenizer.json holds. */
  toJSON(): TokenizerJson {
    return structuredClone(this.#json());
  }

  [INSPECT](): string {
    return `Tokenizer (${this.#file.model.type}, ${this.vocabSize} tokens) ${host.inspect(this.#names)}`;
  }
}

/** `createTokenizer`, with the name that messages use. */
export function tokenizerOf(pipeline: Pipeline, specialTokens: SpecialTokens, name: string): Tokenizer {
  const file = toTokenizerJson(fileOf(pipeline), name);
  openEngine({ normalizer: file.normalizer }, name); // new tokens are tried on it, so it must be sound
  const vocabulary = new Vocabulary(file);
  vocabulary.add(listOf(specialTokens), true);
  vocabulary.add([unkTokenOf(file.model) ?? [], tokensAddedBy(file.post_processor)].flat(), true);
  file.added_tokens = [...vocabulary.added.values()];
  file.post_processor &&= withTokenIds(file.post_processor, (token) => vocabulary.ids.get(token) as number);
  const tokenizer = new Tokenizer(structuredClone(file), name);
  tokenizer.addSpecialTokens(specialTokens);
  return tokenizer;
}

/**
 * Makes a tokenizer from a pipeline whose model has its vocabulary.
 * The unknown token and the post-processor's tokens are special without being listed.
 */
export function createTokenizer(
  pipeline: Pipeline,
  { specialTokens = [] }: { specialTokens?: SpecialTokens } = {},
): Tokenizer {
  return tokenizerOf(pipeline, specialTokens, "This pipeline");
}
