// What a probe may use, besides the toolkit of "mtlab". "mtlab/authoring" exports it.
export { probesOf } from "./exercise";
export type { Case, Exercise, Live, Plain, Property, TensorData } from "./exercise";
export { at, mapTensor, maskOfLengths, maskOfPast, take, tensorOf, upTo } from "./inputs";
export { randomAttention, randomDense, randomIds, randomTensor, type DenseData } from "./inputs";
export * as patients from "./patient";
export { randomTable, tableDecoder, type DecoderTable } from "./table-decoder";
export { bleuProbe, perplexityProbe } from "./targets";
export { randomInteger, randomNormal, shuffled } from "../../shared/random";
export { intercept } from "../../tensor/kernels/engine";
export { sentenceKey } from "../../text/corpus/split";
export { SPECIAL_TOKENS } from "../../text/tokenizer/special";
export { pairTensors } from "../../translation/model/batch";
export { buildLanguageModel } from "../../translation/model/language-model";
export { assembleModel, weightShapes, type Dimensions } from "../../translation/model/weights";
export { encodePairs } from "../../translation/translate/vocabularies";
