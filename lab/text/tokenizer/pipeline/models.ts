// Stage 3: cut each word into tokens. Leave out `vocab` for a model that is still to be trained.
import type { TokenModel, Vocab } from "./types";

/** Tokens in the order of their ids, or each token's id. */
type Tokens = string[] | Vocab;

function toVocab(tokens: Tokens = []): Vocab {
  return Array.isArray(tokens) ? Object.fromEntries(tokens.map((token, id) => [token, id])) : tokens;
}

export interface BpeOptions {
  vocab?: Tokens;
  merges?: [string, string][];
  /** Stands for a character outside the vocabulary. Without it, such a character is dropped. */
  unkToken?: string;
  /** Skips each merge with this probability, so a word is cut differently each time. */
  dropout?: number;
  /** Starts every token but a word's first, as `##`. */
  prefix?: string;
  /** Ends a word's last token, as `</w>`. */
  suffix?: string;
  /** A run of unknown characters gives one unknown token. */
  fuseUnk?: boolean;
  /** Spells an unknown character by its bytes, as `<0xE2>`. */
  byteFallback?: boolean;
}

/** Starts from characters, and applies the learned merges in order. */
export function bpe(options: BpeOptions = {}): TokenModel {
  return {
    type: "BPE",
    dropout: options.dropout ?? null,
    unk_token: options.unkToken ?? null,
    continuing_subword_prefix: options.prefix ?? null,
    end_of_word_suffix: options.suffix ?? null,
    fuse_unk: options.fuseUnk ?? false,
    byte_fallback: options.byteFallback ?? false,
    ignore_merges: false,
    vocab: toVocab(options.vocab),
    merges: options.merges ?? [],
  };
}

export interface WordPieceOptions {
  vocab?: Tokens;
  /** Stands for a whole word that can't be spelled. Default `[UNK]`. */
  unkToken?: string;
  /** Default `##`. */
  prefix?: string;
  /** A longer word is unknown. Default 100 characters. */
  maxWordLength?: number;
}

/** Takes the longest token that fits, again and again. */
export function wordPiece({
  vocab,
  unkToken = "[UNK]",
  prefix = "##",
  maxWordLength = 100,
}: WordPieceOptions = {}): TokenModel {
  return {
    type: "WordPiece",
    unk_token: unkToken,
    continuing_subword_prefix: prefix,
    max_input_chars_per_word: maxWordLength,
    vocab: toVocab(vocab),
  };
}

/** One token for each word. */
export function wordLevel({
  vocab,
  unkToken = "[UNK]",
}: { vocab?: Tokens; unkToken?: string } = {}): TokenModel {
  return { type: "WordLevel", unk_token: unkToken, vocab: toVocab(vocab) };
}

export interface UnigramOptions {
  /** Each token with its log-probability. */
  vocab?: [string, number][];
  /** Default `<unk>`. It gets the last id if `vocab` lacks it. */
  unkToken?: string;
  byteFallback?: boolean;
}

/** Takes the most probable of all ways to cut the word. */
export function unigram({
  vocab = [],
  unkToken = "<unk>",
  byteFallback = false,
}: UnigramOptions = {}): TokenModel {
  const found = vocab.findIndex(([token]) => token === unkToken);
  return {
    type: "Unigram",
    unk_id: found < 0 ? vocab.length : found,
    byte_fallback: byteFallback,
    vocab: found < 0 ? [...vocab, [unkToken, 0]] : vocab,
  };
}
