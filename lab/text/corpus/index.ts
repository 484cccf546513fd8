export { everydaySentences, type Pair, readPairs } from "./pairs";
export { sentenceKey } from "./split";
export { toyPairs } from "./toy";
export { wordVocabulary } from "./word-vocabulary";
