// Loads a tokenizer from whichever kind of file or folder it lies in.
import { UserError } from "../../../shared/errors";
import { host } from "../../../shared/host";
import { isRecord } from "../../../shared/json";
import { type Config } from "../core/save";
import { Tokenizer, tokenizerOf } from "../core/tokenizer";
import { readTokenizerFile } from "../core/tokenizer-json";
import type { Pattern } from "../pipeline/pattern";
import { readSentencePiece } from "./sentencepiece";
import { applyConfig, asConfigured, fileAsConfigured, readConfig } from "./transformers-config";
import { readTiktoken, readVocabAndMerges, readWordPieces, type Recipe } from "./vocab-files";

/** What the older formats don't record. */
export interface LoadOptions {
  /** vocab.txt: whether the model is uncased. Default true. */
  lowercase?: boolean;
  /** vocab.json: the file of merges. Default: `merges.txt` beside it, or `NAME-merges.txt` for `NAME-vocab.json`. */
  merges?: string;
  /** tiktoken: the pattern that finds words. Default: GPT-2's. */
  pattern?: Pattern;
  /** tiktoken: each special token's id. Default: `<|endoftext|>` after the last rank. */
  specialTokens?: Record<string, number>;
}

/** The files that can hold a folder's vocabulary, the best first. */
export const VOCABULARY_FILES = [
  "tokenizer.json",
  "vocab.txt",
  "vocab.json",
  "spiece.model",
  "tokenizer.model",
];

function loadFile(file: string, options: LoadOptions, config: Config = {}): Tokenizer {
  const build = ({ pipeline, specialTokens }: Recipe): Tokenizer =>
    tokenizerOf(pipeline, specialTokens, file);
  const name = host.path.basename(file).toLowerCase();
  if (name.endsWith(".tiktoken") || options.pattern)
    return build(readTiktoken(file, options.pattern, options.specialTokens));
  if (name.endsWith(".txt")) {
    const lowercase = options.lowercase ?? config.do_lower_case;
    const settings = {
      lowercase,
      stripAccents: config.strip_accents,
      handleChineseChars: config.tokenize_chinese_chars,
    };
    return build(readWordPieces(file, settings as Record<string, boolean | undefined>));
  }
  if (/\.(model|spm)$/.test(name)) return build(asConfigured(readSentencePiece(file), config));
  const json = readTokenizerFile(file);
  // A tokenizer.json may have any name. In a mere vocabulary, "model" is a token with an id.
  if (isRecord(json) && isRecord(json.model)) return new Tokenizer(fileAsConfigured(json, config), file);
  const merges = options.merges ?? file.replace(/vocab\.json$/i, "merges.txt");
  if (merges !== file && (options.merges || name === "vocab.json" || host.kindOf(merges))) {
    return build(asConfigured(readVocabAndMerges(file, merges, config.add_prefix_space === true), config));
  }
  return new Tokenizer(json, file);
}

/** Loads a tokenizer.json, a Transformers folder, a vocab.txt, a vocab.json with its merges.txt, or a `.tiktoken`, `.model` or `.spm` file. */
export async function loadTokenizer(source: string, options: LoadOptions = {}): Promise<Tokenizer> {
  if (!host.kindOf(source)) {
    const hint = /^[\w-]+\/[\w-]+$/.test(source)
      ? " For a name on the Hugging Face Hub, call loadHubTokenizer."
      : "";
    throw new UserError(`There is no tokenizer at ${source}: no such file or folder.${hint}`);
  }
  if (host.kindOf(source) === "file") return loadFile(source, options);
  const file = VOCABULARY_FILES.map((name) => host.path.join(source, name)).find((candidate) =>
    host.kindOf(candidate),
  );
  if (!file)
    throw new UserError(
      `The folder ${source} holds no tokenizer: it has none of ${VOCABULARY_FILES.join(", ")}.`,
    );
  const config = readConfig(source);
  const tokenizer = loadFile(file, options, config);
  applyConfig(tokenizer, config, source);
  return tokenizer;
}
