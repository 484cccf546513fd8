// The formats from before tokenizer.json. They hold only a vocabulary, so each comes with its maker's pipeline.
import { UserError } from "../../../shared/errors";
import { isRecord } from "../../../shared/json";
import { readLines } from "../../../shared/text";
import { MAX_TOKENIZER_BYTES, readTokenizerFile } from "../core/tokenizer-json";
import { demand, isId, naming } from "../engine/soundness";
import { BYTE_CHARACTERS } from "../pipeline/byte-alphabet";
import * as decoders from "../pipeline/decoders";
import * as models from "../pipeline/models";
import * as normalizers from "../pipeline/normalizers";
import type { Pattern } from "../pipeline/pattern";
import * as postProcessors from "../pipeline/post-processors";
import * as preTokenizers from "../pipeline/pre-tokenizers";
import type { BpeModel, Pipeline, Vocab } from "../pipeline/types";

/** A pipeline, and which of its tokens are special. */
export interface Recipe {
  pipeline: Pipeline;
  specialTokens: string[];
}

/** Tokens stay exactly as they are written: composing accents would make two of them one. */
const linesOf = (file: string): string[] =>
  readLines(file, { compose: false, maxBytes: MAX_TOKENIZER_BYTES });

/** BERT's vocab.txt: one token a line. */
export function readWordPieces(file: string, options: normalizers.BertOptions): Recipe {
  const vocab = linesOf(file).map((line) => line.trimEnd());
  if (!vocab.includes("[UNK]"))
    throw new UserError(`${file} is not BERT's kind of vocab.txt: no line of it is [UNK].`);
  return {
    pipeline: {
      normalizer: normalizers.bert(options),
      preTokenizer: preTokenizers.bert(),
      model: models.wordPiece({ vocab }),
      postProcessor: vocab.includes("[CLS]") && vocab.includes("[SEP]") ? postProcessors.bert() : null,
      decoder: decoders.wordPiece(),
    },
    specialTokens: ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]"].filter((token) => vocab.includes(token)),
  };
}

function byteLevelPipeline(vocab: Vocab, merges: [string, string][], addPrefixSpace: boolean): Pipeline {
  return {
    preTokenizer: preTokenizers.byteLevel({ addPrefixSpace }),
    model: models.bpe({ vocab, merges }),
    postProcessor: postProcessors.byteLevel({ trimOffsets: false }),
    decoder: decoders.byteLevel(),
  };
}

/** GPT-2's and RoBERTa's vocab.json with merges.txt. */
export function readVocabAndMerges(vocabFile: string, mergesFile: string, addPrefixSpace: boolean): Recipe {
  const vocab = readTokenizerFile(vocabFile) as Vocab;
  naming(vocabFile, () => {
    demand(isRecord(vocab), "it doesn't map tokens to ids");
    demand(
      "Ġ" in vocab,
      "it is not a byte-level vocabulary, so its pipeline is unknown. Build one with models.bpe({ vocab, merges })",
    );
  });
  const lines = linesOf(mergesFile).filter(
    (line, i) => line !== "" && !(i === 0 && line.startsWith("#version")),
  );
  const pipeline = byteLevelPipeline(
    vocab,
    lines.map((line) => line.split(" ") as [string, string]),
    addPrefixSpace,
  );
  const isRoberta = ["<s>", "</s>", "<pad>"].every((token) => token in vocab);
  if (isRoberta) pipeline.postProcessor = postProcessors.roberta({ addPrefixSpace });
  const candidates = isRoberta ? ["<s>", "<pad>", "</s>", "<unk>", "<mask>"] : ["<|endoftext|>"];
  return { pipeline, specialTokens: candidates.filter((token) => token in vocab) };
}

/** tiktoken and SentencePiece merge any two neighbours that spell a token, the lowest rank first. So each such split is a merge. */
export function mergesOf(ranks: Map<string, number>): [string, string][] {
  const merges: [string, string][] = [];
  for (const [token] of [...ranks].sort((a, b) => a[1] - b[1])) {
    for (let cut = 1; cut < token.length; cut++) {
      const left = token.slice(0, cut);
      const right = token.slice(cut);
      if (ranks.has(left) && ranks.has(right)) merges.push([left, right]);
    }
  }
  return merges;
}

/** A line of tiktoken's ranks: a token's bytes in base 64, and its rank. */
const RANK_LINE = /^([A-Za-z0-9+/]+={0,2}) (\d+)\s*$/;

/** tiktoken's ranks. The file has neither the pattern that cuts words nor the special tokens; the defaults are GPT-2's. */
export function readTiktoken(file: string, pattern?: Pattern, specialTokens?: Vocab): Recipe {
  const ranks = new Map<string, number>();
  linesOf(file).forEach((line, i) => {
    if (line.trim() === "") return;
    const [, base64, rank] = RANK_LINE.exec(line) ?? [];
    if (!isId(Number(rank)))
      throw new UserError(`${file} is damaged: line ${i + 1} is not a token in base 64 and its rank.`);
    ranks.set(Array.from(atob(base64), (byte) => BYTE_CHARACTERS[byte.charCodeAt(0)]).join(""), Number(rank));
  });
  if (!BYTE_CHARACTERS.every((character) => ranks.has(character))) {
    throw new UserError(`${file} is damaged: tiktoken's ranks hold all 256 single bytes, and these don't.`);
  }
  const special = specialTokens ?? {
    "<|endoftext|>": [...ranks.values()].reduce((a, b) => Math.max(a, b)) + 1,
  };
  const pipeline = byteLevelPipeline({ ...Object.fromEntries(ranks), ...special }, mergesOf(ranks), false);
  (pipeline.model as BpeModel).ignore_merges = true; // a word that is a token is taken whole
  if (pattern) {
    const bytes = preTokenizers.byteLevel({ addPrefixSpace: false, useRegex: false });
    pipeline.preTokenizer = preTokenizers.sequence([preTokenizers.split(pattern), bytes]);
  }
  return { pipeline, specialTokens: Object.keys(special) };
}
