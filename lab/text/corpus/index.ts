export { everydaySentences, type Pair, readPairs } from "./pairs";
export { sentenceKey, splitPairs } from "./split";
export { toyPairs } from "./toy";
export { type WordVocabulary, wordVocabulary } from "./word-vocabulary";
