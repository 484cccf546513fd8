// Trains a pipeline's model on a corpus. The same words and options always give the same tokenizer.
import { UserError } from "../../../shared/errors";
import { startProgress } from "../../../shared/progress";
import { createTokenizer, type Tokenizer } from "../core/tokenizer";
import { fileOf, toTokenizerJson } from "../core/tokenizer-json";
import { addedTokenOf, contentOf, listOf, type SpecialTokens } from "../core/vocabulary";
import { checkOptions } from "../encode/encode-options";
import { tokensAddedBy } from "../encode/layout";
import { BYTE_CHARACTERS, BYTE_TOKENS } from "../pipeline/byte-alphabet";
import { partsOf, unkTokenOf } from "../pipeline/parts";
import type { Pipeline, TokenModel, Vocab } from "../pipeline/types";
import { byFrequency, type TrainerOptions, type WordCounts } from "./alphabet";
import { trainBpe } from "./bpe";
import { trainUnigram } from "./unigram";
import { type Corpus, countWords } from "./words";

export interface TrainOptions extends Omit<TrainerOptions, "specialTokens" | "onProgress"> {
  /** They get the first ids, in this order. The unknown token and the post-processor's follow, if not listed. */
  specialTokens?: SpecialTokens;
  /** Whether long work shows a progress bar. Default true. */
  progress?: boolean;
}

function checkTrainOptions(options: TrainOptions): void {
  checkOptions("Training", options, {
    vocabSize: "positive",
    specialTokens: null,
    minFrequency: "count",
    initialAlphabet: null,
    limitAlphabet: "positive",
    maxTokenLength: "positive",
    shrinkingFactor: null,
    subIterations: "positive",
    seedSize: "positive",
    progress: "boolean",
  });
  const { vocabSize, shrinkingFactor = 0.5, initialAlphabet = [] } = options;
  if (vocabSize === undefined)
    throw new UserError("Training needs a vocabSize, such as { vocabSize: 8000 }.");
  if (!(shrinkingFactor > 0 && shrinkingFactor < 1)) {
    throw new UserError(`Training: shrinkingFactor is ${shrinkingFactor}, but must lie between 0 and 1.`);
  }
  if (!Array.isArray(initialAlphabet))
    throw new UserError('Training: initialAlphabet must be an array, such as [..."abc"].');
}

/** WordLevel keeps the most frequent words. */
function trainWordLevel(
  words: WordCounts,
  { vocabSize, specialTokens, minFrequency = 0 }: TrainerOptions,
): string[] {
  if (vocabSize <= specialTokens.length) {
    throw new UserError(
      `A vocabulary of ${vocabSize} has no room for a word beside ${specialTokens.length} special tokens. Ask for more.`,
    );
  }
  const frequent = [...words].filter(([, count]) => count >= minFrequency).sort(byFrequency);
  return [...new Set([...specialTokens, ...frequent.map(([word]) => word)])].slice(0, vocabSize);
}

function trainModel(model: TokenModel, words: WordCounts, options: TrainerOptions): TokenModel {
  const vocabOf = (tokens: string[]): Vocab => Object.fromEntries(tokens.map((token, id) => [token, id]));
  switch (model.type) {
    case "BPE": {
      const affixes = {
        prefix: model.continuing_subword_prefix ?? "",
        suffix: model.end_of_word_suffix ?? "",
      };
      const { tokens, merges } = trainBpe(words, affixes, options);
      return { ...model, vocab: vocabOf(tokens), merges };
    }
    case "WordPiece":
      // As in Hugging Face's library, WordPiece takes the tokens that BPE finds, and differs in how it applies them.
      return {
        ...model,
        vocab: vocabOf(
          trainBpe(words, { prefix: model.continuing_subword_prefix, suffix: "" }, options).tokens,
        ),
      };
    case "WordLevel":
      return { ...model, vocab: vocabOf(trainWordLevel(words, options)) };
    case "Unigram": {
      const unk = unkTokenOf(model);
      return {
        ...model,
        vocab: trainUnigram(words, options),
        unk_id: unk === undefined ? null : options.specialTokens.indexOf(unk),
      };
    }
  }
}

/** Learns a vocabulary for the pipeline's model. The corpus is read once and never held in memory. */
export async function trainTokenizer(
  pipeline: Pipeline,
  corpus: Corpus,
  options: TrainOptions,
): Promise<Tokenizer> {
  checkTrainOptions(options);
  const { specialTokens = [], progress = true } = options;
  const { model } = toTokenizerJson(fileOf(pipeline), "This pipeline", { untrained: true });
  const reserved = [
    ...listOf(specialTokens).map(contentOf),
    ...[unkTokenOf(model) ?? [], tokensAddedBy(pipeline.postProcessor)].flat(),
    ...("byte_fallback" in model && model.byte_fallback ? BYTE_TOKENS : []),
  ];
  const isByteLevel = [...partsOf(pipeline.normalizer), ...partsOf(pipeline.preTokenizer)].some(
    ({ type }) => type === "ByteLevel",
  );

  let bar = progress
    ? startProgress("Counting words", Array.isArray(corpus) ? corpus.length : undefined)
    : undefined;
  try {
    const words = await countWords(corpus, pipeline, bar?.update);
    if (words.size === 0) throw new UserError("The corpus is empty: it holds no word to learn from.");
    bar?.stop();
    bar &&= startProgress(`Training ${model.type}`, 1);
    const trained = trainModel(model, words, {
      ...options,
      specialTokens: [...new Set(reserved)],
      // With all 256 bytes, no text is ever unknown.
      initialAlphabet: options.initialAlphabet ?? (isByteLevel ? BYTE_CHARACTERS : []),
      onProgress: bar?.update,
    });
    bar?.update(1);
    return createTokenizer({ ...pipeline, model: trained }, { specialTokens });
  } finally {
    bar?.stop();
  }
}

/** Trains a new tokenizer with the pipeline, special tokens and settings of an old one, and by default its size. */
export async function retrainTokenizer(
  old: Tokenizer,
  corpus: Corpus,
  options: Partial<TrainOptions> = {},
): Promise<Tokenizer> {
  const inherited = old
    .toJSON()
    .added_tokens.filter(({ special }) => special)
    .map(addedTokenOf);
  const { specialTokens = [], vocabSize = old.vocabSize } = options;
  const tokenizer = await trainTokenizer(old.pipeline, corpus, {
    ...options,
    vocabSize,
    specialTokens: [...inherited, ...listOf(specialTokens)],
  });
  tokenizer.addSpecialTokens(old.specialTokens);
  tokenizer.addSpecialTokens(specialTokens);
  tokenizer.chatTemplate = structuredClone(old.chatTemplate);
  tokenizer.defaults = structuredClone(old.defaults);
  return tokenizer;
}
