// The translation toolkit, as "mtlab" exports it. Training and translating are loaded by their first call.
import { inLibraryWords, UserError } from "../shared/errors";
import { threadsFor } from "../runs/threads/slot-origins";
import { useBackend, withBackend, type BackendName } from "../tensor";
import type { Slots } from "../translation/model/slots";
import type { TrainOptions } from "../translation/train/options";
import type { TrainControls } from "../runs/open-run";
import type { TrainResult } from "../runs/train";
import type { Translator } from "../runs/translator";

export { largest } from "../shared/largest";
export { seededRandom, type Random } from "../shared/random";
export { cookingPairs } from "../text/corpus/cooking";
export { everydaySentences, type Pair, readPairs } from "../text/corpus/pairs";
export { toyPairs } from "../text/corpus/toy";
export { wordVocabulary } from "../text/corpus/word-vocabulary";
export { bleuWords, corpusBleu, corpusChrf } from "../translation/metrics";
export { attentionMaps, type AttentionMaps } from "../translation/model/attention-maps";
export { settingsOf } from "../translation/model/block-settings";
export { createDecoder } from "../translation/model/decoder";
export { newModel, type NewModelOptions } from "../translation/model/new-model";
export { newLanguageModel } from "../translation/model/language-model";
export type {
  BlockWeights,
  GatedWeights,
  LanguageCache,
  LanguageModel,
  LanguageSettings,
  LanguageStep,
} from "../translation/model/language-model";
export { loadLanguageModel } from "../published/any-model";
export { resizeEmbeddings } from "../translation/model/resize";
export type {
  AttentionWeights,
  DecoderLayerWeights,
  EncoderLayerWeights,
  Norm,
} from "../translation/model/types";
export type {
  Cache,
  FeedForwardWeights,
  KeysAndValues,
  Model,
  Settings,
  StepResult,
} from "../translation/model/types";
export type {
  BeamOptions,
  Candidate,
  Decoder,
  Hypothesis,
  SamplingOptions,
} from "../translation/model/types";
export type { NamedTensors } from "../translation/model/weights";
export { tf, useBackend, type Dense, type Tensor } from "../tensor";
export { dense, dotRows, labelLogProbs, maskedSoftmax, meanSquare, scaleAndShift } from "../tensor";
export * from "../text/tokenizer";
export { BOS, EOS, PAD, UNK } from "../text/tokenizer/special";
export type { Metrics } from "../runs/folder/metrics";
export { beamTrees } from "../translation/translate/beam-trees";
export type { PairScore } from "../translation/translate/forced";
export type { TranslateOptions } from "../runs/translator";
export type { Slots, TrainControls, TrainOptions, TrainResult, Translator };

/** Trains a translator with the code in `controls.slots`, as `mtlab train` does. Its flags are the options. */
export async function train(
  { backend, ...options }: Partial<TrainOptions> & { backend?: BackendName },
  controls: TrainControls,
): Promise<TrainResult> {
  const { train } = await import("../runs/train");
  const run = async (): Promise<TrainResult> => train(options, controls, await threadsFor(controls.slots));
  return withBackend(() => useBackend(backend), run).catch((error: unknown) => {
    if (error instanceof UserError) error.message = inLibraryWords(error.message);
    throw error;
  });
}

/**
 * Loads the model in `modelDir`, by default the shipped French-English one, to be run by the code in `slots`.
 * The reference's slots are the exports of `mtlab/solutions`.
 */
export async function loadTranslator(options: { slots: Slots; modelDir?: string }): Promise<Translator> {
  // A misspelled `modelDir` would load the shipped model, unnoticed.
  const keys = Object.keys(options ?? {});
  if (!options?.slots || keys.some((key) => key !== "slots" && key !== "modelDir"))
    throw new UserError(
      `loadTranslator takes { slots } or { slots, modelDir }, and got { ${keys.join(", ")} }.`,
    );
  return (await import("../runs/translator")).loadTranslator(options);
}
