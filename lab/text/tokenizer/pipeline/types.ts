// A pipeline is plain data, and each part is spelled exactly as in Hugging Face's tokenizer.json.
// So a pipeline can be printed, compared and sent between processes.

interface Part<Type extends string> {
  type: Type;
  [setting: string]: unknown;
}

/** Cleans the text. */
export type Normalizer = Part<
  | "NFC"
  | "NFD"
  | "NFKC"
  | "NFKD"
  | "Lowercase"
  | "Strip"
  | "StripAccents"
  | "Replace"
  | "Prepend"
  | "BertNormalizer"
  | "Precompiled"
  | "Nmt"
  | "ByteLevel"
  | "Sequence"
>;

/** Cuts the text into words, which no token may straddle. */
export type PreTokenizer = Part<
  | "Whitespace"
  | "WhitespaceSplit"
  | "Punctuation"
  | "Digits"
  | "CharDelimiterSplit"
  | "Split"
  | "Metaspace"
  | "ByteLevel"
  | "UnicodeScripts"
  | "BertPreTokenizer"
  | "FixedLength"
  | "Sequence"
>;

/** Puts special tokens around one text or a pair. */
export type PostProcessor = Part<
  "TemplateProcessing" | "BertProcessing" | "RobertaProcessing" | "ByteLevel" | "Sequence"
>;

/** One place in a template: a special token, or one of the two texts. */
export type TemplateItem =
  { SpecialToken: { id: string; type_id: number } } | { Sequence: { id: "A" | "B"; type_id: number } };

/** Joins tokens into text again. */
export type TokenDecoder = Part<
  | "BPEDecoder"
  | "WordPiece"
  | "Metaspace"
  | "ByteLevel"
  | "CTC"
  | "Replace"
  | "ByteFallback"
  | "Fuse"
  | "Strip"
  | "Sequence"
>;

/** Each token's id. */
export type Vocab = Record<string, number>;

export interface BpeModel {
  type: "BPE";
  dropout: number | null;
  unk_token: string | null;
  continuing_subword_prefix: string | null;
  end_of_word_suffix: string | null;
  fuse_unk: boolean;
  byte_fallback: boolean;
  ignore_merges: boolean;
  vocab: Vocab;
  /** Older files write a merge as `"a b"`. */
  merges: [string, string][] | string[];
}

export interface WordPieceModel {
  type: "WordPiece";
  unk_token: string;
  continuing_subword_prefix: string;
  max_input_chars_per_word: number;
  vocab: Vocab;
}

export interface WordLevelModel {
  type: "WordLevel";
  unk_token: string;
  vocab: Vocab;
}

export interface UnigramModel {
  type: "Unigram";
  unk_id: number | null;
  byte_fallback: boolean;
  /** Each token with its log-probability, in the order of the ids. */
  vocab: [string, number][];
}

/** Cuts one word into tokens. */
export type TokenModel = BpeModel | WordPieceModel | WordLevelModel | UnigramModel;

/** The five stages of a tokenizer, in the order in which they run. */
export interface Pipeline {
  normalizer?: Normalizer | null;
  preTokenizer?: PreTokenizer | null;
  model: TokenModel;
  postProcessor?: PostProcessor | null;
  decoder?: TokenDecoder | null;
}

/** A token that is found in the text before the model sees it, and is never split. */
export interface AddedTokenJson {
  id: number;
  content: string;
  single_word: boolean;
  lstrip: boolean;
  rstrip: boolean;
  normalized: boolean;
  special: boolean;
}

/** The contents of a tokenizer.json. */
export interface TokenizerJson {
  version: string;
  truncation: { max_length: number; stride: number; strategy: string; direction?: string } | null;
  padding: {
    strategy: "BatchLongest" | { Fixed: number };
    direction: string;
    pad_to_multiple_of: number | null;
    pad_id: number;
    pad_type_id: number;
    pad_token: string;
  } | null;
  added_tokens: AddedTokenJson[];
  normalizer: Normalizer | null;
  pre_tokenizer: PreTokenizer | null;
  post_processor: PostProcessor | null;
  decoder: TokenDecoder | null;
  model: TokenModel;
}
