// The translator's view of a tokenizer. Whatever ids the file uses, the model sees those of special.ts.
import fs from "node:fs";
import { Tokenizer } from "tokenizers";
import { ORDINARY_TEXT, PRETOKENIZED_TEXT } from "./pipeline/translator";
import type { TokenizerJson } from "./pipeline/types";
import { SPECIAL_TOKENS, UNK } from "./special";
import { trainBpe } from "./train/bpe";

export const MODEL_TYPES = ["bpe", "wordpiece", "wordlevel", "unigram"] as const;
export type ModelType = (typeof MODEL_TYPES)[number];

export interface Subwords {
  size: number;
  encode(lines: string[]): Promise<number[][]>;
  decode(ids: number[][]): Promise<string[]>;
  piece(id: number): string;
  idOf(piece: string): number;
  json(): string;
}

export interface SubwordOptions {
  vocabSize: number;
  modelType?: ModelType;
  pretokenized?: boolean;
}

function subwordsOf(file: TokenizerJson): Subwords {
  const engine = Tokenizer.fromString(JSON.stringify({ ...file, added_tokens: [] }));
  const ids = new Map(Object.entries(file.model.vocab as Record<string, number>));
  const pieces: string[] = [];
  for (const [piece, id] of ids) pieces[id] = piece;
  const decoder = engine.getDecoder()!;
  return {
    size: pieces.length,
    encode: async (lines) =>
      (await engine.encodeBatch(lines, { addSpecialTokens: false })).map((e) => e.getIds()),
    decode: async (rows) =>
      rows.map((row) => decoder.decode(row.filter((id) => id >= UNK).map((id) => pieces[id]))),
    piece: (id) => pieces[id],
    idOf: (piece) => ids.get(piece) ?? UNK,
    json: () => JSON.stringify(file),
  };
}

export async function loadSubwords(path: string): Promise<Subwords> {
  return subwordsOf(JSON.parse(fs.readFileSync(path, "utf8")));
}

export async function trainSubwords(lines: Iterable<string>, options: SubwordOptions): Promise<Subwords> {
  const stages = options.pretokenized ? { ...PRETOKENIZED_TEXT, normalizer: null } : ORDINARY_TEXT;
  const file: TokenizerJson = {
    version: "1.0",
    truncation: null,
    padding: null,
    added_tokens: SPECIAL_TOKENS.map((content, id) => ({
      id,
      content,
      single_word: false,
      lstrip: false,
      rstrip: false,
      normalized: false,
      special: true,
    })),
    normalizer: stages.normalizer,
    pre_tokenizer: stages.preTokenizer,
    post_processor: null,
    decoder: stages.decoder,
    model: {
      type: "BPE",
      dropout: null,
      unk_token: "<unk>",
      continuing_subword_prefix: null,
      end_of_word_suffix: null,
      fuse_unk: false,
      byte_fallback: false,
      ignore_merges: false,
      vocab: {},
      merges: [],
    },
  };
  const engine = Tokenizer.fromString(JSON.stringify(file));
  const [normalizer, preTokenizer] = [engine.getNormalizer(), engine.getPreTokenizer()!];
  const chunks = new Map<string, number>();
  for (const line of lines)
    for (const chunk of line.split(/(?<=\S)(?= \p{L})/u)) chunks.set(chunk, (chunks.get(chunk) ?? 0) + 1);
  const words = new Map<string, number>();
  for (const [chunk, count] of chunks) {
    for (const [word] of preTokenizer.preTokenizeString(normalizer?.normalizeString(chunk) ?? chunk))
      words.set(word, (words.get(word) ?? 0) + count);
  }
  const { tokens, merges } = trainBpe(
    words,
    { prefix: "", suffix: "" },
    { vocabSize: options.vocabSize, specialTokens: SPECIAL_TOKENS },
  );
  Object.assign(file.model, { vocab: Object.fromEntries(tokens.map((token, id) => [token, id])), merges });
  return subwordsOf(file);
}
