// The tokenizer library, as "mtlab" exports it.
export * as normalizers from "./pipeline/normalizers";
export * as preTokenizers from "./pipeline/pre-tokenizers";
export * as models from "./pipeline/models";
export * as postProcessors from "./pipeline/post-processors";
export * as decoders from "./pipeline/decoders";
export type {
  Normalizer,
  Pipeline,
  PostProcessor,
  PreTokenizer,
  TokenDecoder,
  TokenModel,
} from "./pipeline/types";

export { normalize, preTokenize, type Span } from "./engine/engine";
export { createTokenizer, type Tokenizer } from "./core/tokenizer";
export {
  retrainTokenizer,
  trainTokenizer,
  type TrainOptions as TokenizerTrainOptions,
} from "./train/train-tokenizer";
export { loadTokenizer } from "./files/load";
export { batchTensors } from "./core/tensors";
export { type Annotation, showTokens, tokensHtml } from "./core/visualize";
export type { Batch } from "./encode/encoded-batch";
export type { Encoding, EncodingData } from "./encode/encoding";
export type { EncodeOptions } from "./encode/encode-options";
