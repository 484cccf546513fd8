// The translator's view of a tokenizer. Whatever ids the file uses, the model sees those of special.ts,
// and nothing that a user types can become a start, end or padding token.
import { UserError } from "../../shared/errors";
import { readTokenizerFile, toTokenizerJson } from "./core/tokenizer-json";
import { naming } from "./engine/soundness";
import { Vocabulary } from "./core/vocabulary";
import { tokenizeTexts } from "./encode/texts";
import { openCachingEngine } from "./engine/cache";
import { loadTokenizer } from "./files/load";
import * as models from "./pipeline/models";
import { partsOf, unkTokenOf } from "./pipeline/parts";
import { sequence, split } from "./pipeline/pre-tokenizers";
import { ORDINARY_TEXT, PRETOKENIZED_TEXT } from "./pipeline/presets";
import type { TokenizerJson, TokenModel } from "./pipeline/types";
import { SPECIAL_TOKENS, UNK } from "./special";
import { type TrainOptions, trainTokenizer } from "./train/train-tokenizer";
import type { Corpus } from "./train/words";

export const MODEL_TYPES = ["bpe", "wordpiece", "wordlevel", "unigram"] as const;
export type ModelType = (typeof MODEL_TYPES)[number];

export interface Subwords {
  /** How many ids there are, the four special ones included. */
  size: number;
  /** Each line's ids, with no `BOS` and no `EOS`. */
  encode(lines: string[]): Promise<number[][]>;
  /** Drops special tokens such as `PAD`, `BOS` and `EOS`, but writes `UNK` as `<unk>`. */
  decode(ids: number[][]): Promise<string[]>;
  piece(id: number): string;
  /** `UNK` if there is no such piece. `<s>`, `</s>` and `<pad>` are no pieces. */
  idOf(piece: string): number;
  /** The text of its tokenizer.json. */
  json(): string;
}

export interface SubwordOptions extends Omit<TrainOptions, "specialTokens"> {
  /** Default `bpe`. */
  modelType?: ModelType;
  /** The text is tokenized already: split it at spaces only, and change nothing. */
  pretokenized?: boolean;
}

/** How many lines are encoded at a time, which bounds what the engine holds. */
const LINES_AT_ONCE = 16_384;

/** The model as translation needs it: the same cut every time, and no special token within its reach. */
function plainModel(model: TokenModel, special: Set<string>): TokenModel {
  if (model.type === "BPE") return { ...model, dropout: null };
  if (model.type !== "Unigram") return model;
  // Unigram would find "<s>" in a word like any other piece. U+FFFF is no character, so no text holds it.
  return {
    ...model,
    vocab: model.vocab.map(([token, score]) => [special.has(token) ? `\uffff${token}` : token, score]),
  };
}

/** What the decoder gets for `UNK`. Where that stands for a whole word, it has swallowed the word's mark for a space. */
export function unknownPiece({ model, decoder }: TokenizerJson): string {
  const spaceMark = partsOf(decoder).find(({ type }) => type === "Metaspace")?.replacement ?? "";
  const isWholeWord = model.type === "WordLevel" || model.type === "WordPiece";
  return (isWholeWord ? spaceMark : "") + SPECIAL_TOKENS[UNK];
}

/** The tokenizer for text that goes on from other text, or undefined if it puts no space before a text anyway. */
export function withoutFirstSpace(file: TokenizerJson): TokenizerJson | undefined {
  const stages = JSON.stringify({ normalizer: file.normalizer, pre_tokenizer: file.pre_tokenizer });
  const changed = JSON.parse(stages, (_, part) => {
    if (part?.type === "Prepend") return { type: "Sequence", normalizers: [] };
    if (part?.type === "Metaspace") return { ...part, prepend_scheme: "never" };
    return part?.type === "ByteLevel" && part.add_prefix_space ? { ...part, add_prefix_space: false } : part;
  });
  return JSON.stringify(changed) === stages ? undefined : { ...file, ...changed };
}

/** `name` is what messages call the tokenizer. */
export function subwordsOf(file: TokenizerJson, name: string): Subwords {
  const vocabulary = naming(name, () => new Vocabulary(file));
  const added = [...vocabulary.added.values()];
  const replaced = [...SPECIAL_TOKENS, unkTokenOf(file.model) ?? []].flat();
  const special = new Set([...replaced, ...added.flatMap((token) => (token.special ? token.content : []))]);
  // Other special tokens keep their place, so a file that starts with our four keeps all its ids.
  const pieces = [
    ...SPECIAL_TOKENS,
    ...(vocabulary.tokens.filter((token) => !replaced.includes(token as string)) as string[]),
  ];
  const ids = new Map<string, number>();
  pieces.forEach((token, id) => special.has(token) || ids.set(token, id));

  const plain = {
    ...file,
    model: plainModel(file.model, special),
    added_tokens: added.filter((token) => !special.has(token.content)),
  };
  const engine = openCachingEngine(plain, name);
  const ourIds = vocabulary.tokens.map((token) => ids.get(token as string) ?? UNK);

  const unknown = unknownPiece(file);
  let warned = false;

  function piece(id: number): string {
    if (id in pieces) return pieces[id];
    throw new UserError(
      `${name} has no id ${id}: it has ${pieces.length} pieces. Is it this model's tokenizer?`,
    );
  }

  return {
    size: pieces.length,
    piece,
    idOf: (text) => ids.get(text) ?? UNK,
    json: () => JSON.stringify(file),
    async encode(lines) {
      const rows: number[][] = [];
      for (let from = 0; from < lines.length; from += LINES_AT_ONCE) {
        for (const text of await tokenizeTexts(engine, lines.slice(from, from + LINES_AT_ONCE))) {
          rows.push(text.ids.map((id) => ourIds[id]));
        }
      }
      const lost = rows.findIndex((ids, i) => ids.includes(UNK) && lines[i].length > 15 * ids.length);
      if (lost >= 0 && !warned)
        console.error(
          `${name} has no pieces for long stretches of ${JSON.stringify(lines[lost].slice(0, 30))}…, which become <unk>. Train a bpe or unigram tokenizer on such text.`,
        );
      warned ||= lost >= 0;
      return rows;
    },
    decode: async (rows) =>
      rows.map((row) =>
        engine.decode(
          row
            .map((id) => (id === UNK ? unknown : piece(id)))
            .filter((text, i) => row[i] === UNK || !special.has(text)),
        ),
      ),
  };
}

/** Loads a tokenizer of ours, or any other that `loadTokenizer` reads. */
export async function loadSubwords(path: string): Promise<Subwords> {
  // A tokenizer.json is read directly, so that a translation starts the engine once and not twice.
  const isTokenizerJson = /(?<!vocab)\.json$/i.test(path);
  return subwordsOf(
    isTokenizerJson ? toTokenizerJson(readTokenizerFile(path), path) : (await loadTokenizer(path)).toJSON(),
    path,
  );
}

/** Trains a translator's tokenizer. For a joint one, give it the lines of both languages. */
export async function trainSubwords(lines: Corpus, options: SubwordOptions): Promise<Subwords> {
  const { modelType = "bpe", pretokenized = false, ...training } = options;
  if (!MODEL_TYPES.includes(modelType))
    throw new UserError(`"${modelType}" is no model type. Choose from ${MODEL_TYPES.join(", ")}.`);
  const unkToken = SPECIAL_TOKENS[UNK];
  const model = {
    bpe: models.bpe({ unkToken }),
    // `▁` marks where a word starts, so nothing need mark where it goes on.
    wordpiece: models.wordPiece({ unkToken, prefix: "" }),
    wordlevel: models.wordLevel({ unkToken }),
    unigram: models.unigram({ unkToken }),
  }[modelType];
  const pipeline = { ...(pretokenized ? PRETOKENIZED_TEXT : ORDINARY_TEXT), model };
  // WordPiece gives up on a word of over 100 characters, and in a script with no spaces a whole clause is one.
  if (modelType === "wordpiece")
    pipeline.preTokenizer = sequence([...partsOf(pipeline.preTokenizer), split({ regex: ".{1,100}" })]);
  const tokenizer = await trainTokenizer(pipeline, lines, { ...training, specialTokens: SPECIAL_TOKENS });
  return subwordsOf(tokenizer.toJSON(), "The tokenizer");
}
