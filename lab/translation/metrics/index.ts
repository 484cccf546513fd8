export { type BleuScore, corpusBleu, sentenceBleu } from "./bleu";
export { pairedBootstrap } from "./bootstrap";
export { corpusChrf } from "./chrf";
export { bleuWords } from "./tokenize";
