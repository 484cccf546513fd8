// The library: what `import { … } from "mtlab"` gives. Whatever is here must keep working, so keep it small.
export { tf, type Tensor, type Dense } from "./tensor";
export { dense, dotRows, labelLogProbs, maskedSoftmax, scaleAndShift, meanSquare } from "./tensor";
export { seededRandom, type Random } from "./math/random";
export { largest } from "./math/largest";
export { BOS, EOS, PAD, UNK } from "./text/special";
export type {
  AttentionWeights,
  DecoderLayerWeights,
  EncoderLayerWeights,
  FeedForwardWeights,
} from "./model/types";
export type { Cache, KeysAndValues, Model, Norm, Settings, StepResult } from "./model/types";
export type { BeamOptions, Candidate, Decoder, Hypothesis, SamplingOptions } from "./model/types";
export type { Slots } from "./model/slots";
export { everydaySentences, type Pair, readPairs, toyPairs, wordVocabulary } from "./corpus";
export { bleuWords, corpusBleu, corpusChrf } from "./metrics";
export * as plot from "./plot";
export { check } from "./check/check";
export { todo } from "./course/todo";
export { recorded } from "./course/recorded";
export { earlierAnswers, yourSlots, yourTranslator } from "./course/your-code";
export * from "./text";
export { showTokens } from "./plot/tokens";
export { newModel, type NewModelOptions } from "./model/new-model";
export { train, type Metrics, type TrainControls, type TrainOptions, type TrainResult } from "./train";
export { useBackend } from "./tensor";
export { loadTranslator, type TranslateOptions, type Translator } from "./translate";
export { createDecoder } from "./model/decoder";
export { decoderFrom } from "./course/table-decoder";
export { attentionMaps, type AttentionMaps } from "./model/attention-maps";
export { beamTrees } from "./plot/beam";
export { resizeEmbeddings } from "./model/resize";
