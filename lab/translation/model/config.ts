// The sizes and settings of a model.

/** The shape of a model. Its folder holds this as `config.json`. */
export interface ModelConfig {
  sourceLang: string;
  targetLang: string;
  /** One tokenizer for both languages, or one for each. */
  jointVocabulary: boolean;
  sourceVocabSize: number;
  targetVocabSize: number;
  /** `shared`: one table for source, target and output. `tied`: target and output share. `untied`: three. */
  embeddings: "shared" | "tied" | "untied";
  /** D */
  embedDim: number;
  /** F */
  hiddenDim: number;
  /** H */
  heads: number;
  encoderLayers: number;
  decoderLayers: number;
  postNorm: boolean;
  /** The most pieces in a source sentence that it was trained on. Longer ones are translated in parts. */
  maxLength: number;
  /** Its sources were in sentence case, so what it is to translate is put in that case first. */
  sentenceCase?: boolean;
  /** Its sources ended in punctuation, so a sentence without any gets this mark. */
  finalStop?: string;
  /** What the feed-forward blocks have in place of a ReLU. */
  activation?: "swish" | "gelu";
  /**
   * Where an imported model came from. `prefix` holds the ids that it reads before every source, and `unknown` those
   * target pieces that it takes for `UNK`.
   */
  published?: { name: string; licence: string; prefix: number[]; unknown?: number[] };
  /** A model with one of these isn't made of the course's layers. */
  t5?: T5Settings;
  llama?: LlamaSettings;
}

export interface T5Settings {
  headWidth: number;
  buckets: number;
  maxDistance: number;
  epsilon: number;
  isGated: boolean;
  scalesOutput: boolean;
}

/** The prompt is `before`, the source and `after`, and any of `ends` ends the reply. These are the model's own ids. */
export interface LlamaSettings {
  vocabSize: number;
  keyHeads: number;
  headWidth: number;
  rotaryBase: number;
  rotaryScales?: number[];
  epsilon: number;
  before: number[];
  after: number[];
  ends: number[];
  /** Tokens such as ".\n", which end a line and hold text too. The source may end in one, and so may the reply. */
  lineEnds?: number[];
  /** These sides go on from the text before them, so they lack the space that the tokenizer would put first. */
  unspaced?: ("source" | "target")[];
}

/** Why no model can have this width and these heads, if there is a reason. */
export function widthProblem(embedDim: number, heads: number): string | undefined {
  if (embedDim % heads !== 0)
    return `${heads} heads can't share a width of ${embedDim}: the number of heads must divide it`;
  if (embedDim % 2 !== 0)
    return `the width ${embedDim} must be even, since positions come in sine and cosine pairs`;
}
