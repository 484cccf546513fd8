// `--init-from`: what the model that a run starts from decides about that run.
import { UsageError } from "../../shared/errors";
import type { ModelConfig } from "../../translation/model/config";
import { findModelFolder, readOwnConfig } from "../../storage/model-files";
import { flagOf } from "./rules";
import type { TrainOptions } from "../../translation/train/options";
import { DEFAULTS } from "./defaults";

type Options = Partial<TrainOptions>;

function shapeOf(config: ModelConfig): Options {
  return {
    tokenizer: undefined,
    sourceTokenizer: undefined,
    modelType: DEFAULTS.modelType,
    preset: DEFAULTS.preset,
    separateTokenizers: !config.jointVocabulary,
    vocabSize: config.targetVocabSize,
    nLayers: config.encoderLayers,
    nEncoderLayers: config.encoderLayers,
    nDecoderLayers: config.decoderLayers,
    nHeads: config.heads,
    embedDim: config.embedDim,
    hiddenDim: config.hiddenDim,
    norm: config.postNorm ? "post" : "pre",
    embeddings: config.embeddings,
  };
}

/** A trained model needs a gentler rate than a new one, and a published one, which is larger, gentler still. */
function recipeOf({ published }: ModelConfig, { optimizer = "adam", loraRank }: Options): Options {
  const lr = (published ? 1e-4 : 2e-3) * (loraRank ? 4 : 1);
  return { optimizer, lr, muonLr: 2 * lr, tokensPerBatch: 1024 };
}

/** The given options, with the shape and the languages of the model in `initFrom`, if there is one. */
export function withInitialModel(given: Options): Options {
  if (!given.initFrom) {
    if (given.loraRank)
      throw new UsageError("--lora-rank adapts a trained model. Name one with --init-from.");
    return given;
  }
  if (given.loraRank && given.optimizer === "muon")
    throw new UsageError("Muon is for whole matrices. With --lora-rank, use --optimizer adam or adafactor.");
  const config = readOwnConfig(findModelFolder(given.initFrom));
  const shape = shapeOf(config);
  for (const key of Object.keys(shape) as (keyof Options)[]) {
    if (given[key] === undefined || given[key] === shape[key]) continue;
    throw new UsageError(
      `${flagOf(key)} can't be changed with --init-from: the run keeps the sizes and the tokenizer of ${given.initFrom}. Leave it out.`,
    );
  }
  const { sourceLang, targetLang } = config;
  return { sourceLang, targetLang, ...recipeOf(config, given), ...given, ...shape };
}

/** The configuration of `initial` once it has been trained as `run` describes. */
export function tunedConfig(initial: ModelConfig, run: ModelConfig): ModelConfig {
  return {
    ...initial,
    sourceLang: run.sourceLang,
    targetLang: run.targetLang,
    maxLength: Math.max(initial.maxLength, run.maxLength),
    // Input is put in form only if all that the model has read was in that form.
    sentenceCase: initial.sentenceCase && run.sentenceCase,
    finalStop: initial.finalStop && run.finalStop,
  };
}
