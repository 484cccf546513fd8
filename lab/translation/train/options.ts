// What can be said about a training run. Each option is a flag of `mtlab train` too: `nLayers` is `--n-layers`.
// The defaults are in `lab/runs/options`.

export interface TrainOptions {
  /** The folder of `train.LANG` and `valid.LANG`. */
  data: string;
  sourceLang: string;
  targetLang: string;
  /** How the corpus is encoded, where the files don't say. */
  encoding?: string;
  /** The run's folder. */
  outputDir: string;
  /** Where the best model is kept. By default `model` in the run's folder. */
  modelFile?: string;
  /** A model to fine-tune. The run keeps its sizes and its tokenizer. */
  initFrom?: string;
  /** Freezes that model, and learns a change of this rank to each matrix of its layers. */
  loraRank?: number;

  /** A `tokenizer.json` to use, instead of training one. */
  tokenizer?: string;
  /** Another, for the source language alone. */
  sourceTokenizer?: string;
  separateTokenizers: boolean;
  modelType: "bpe" | "wordpiece" | "wordlevel" | "unigram";
  vocabSize: number;
  /** The text is already tokenized: split it on spaces only. */
  pretokenized: boolean;
  /** Pairs with more pieces than this on either side are left out. */
  maxLength: number;
  /** The fraction of sources that are retyped in each epoch without their capitals, accents or final punctuation. */
  sourceNoise: number;
  /** The fraction of pairs with a name or a number that get copies with made-up ones in each epoch. */
  swapNames: number;

  /** Sets the defaults of the model's sizes and of the learning rate. */
  preset: "tiny" | "small" | "medium" | "base";
  nLayers: number;
  nEncoderLayers?: number;
  nDecoderLayers?: number;
  nHeads: number;
  embedDim: number;
  hiddenDim: number;
  norm: "pre" | "post";
  /** By default `shared`, or `tied` with separate tokenizers. */
  embeddings: "shared" | "tied" | "untied";
  /** On the embeddings, and on each block's output. */
  dropout: number;
  /** On the weights that attention gives. */
  attentionDropout: number;
  /** On the hidden units of the feed-forward blocks. */
  activationDropout: number;
  /** With `zero`, the last matrix of each block starts at 0, so that the block at first changes nothing. */
  init: "xavier" | "zero";

  optimizer: "adam" | "muon" | "adafactor";
  /** The peak learning rate. Under Muon it is that of the weights that are left to Adam. */
  lr: number | "auto";
  muonLr: number;
  muonMomentum: number;
  schedule: "linear" | "noam" | "constant";
  /** Without it, the warm-up is the first tenth of the run. */
  numWarmupSteps?: number;
  adamBeta1: number;
  adamBeta2: number;
  adamEpsilon: number;
  weightDecay: number;
  labelSmoothing: number;
  /** Each batch is scored against its own pieces and about this many drawn ones. Without it, against all. */
  shortlist?: number;
  /** The gradient is scaled down to this length. 0 turns clipping off. */
  clipGrad: number;
  tokensPerBatch: number;
  /** Sentences in a batch, in place of `tokensPerBatch`. */
  batchSize?: number;
  gradientAccumulationSteps: number;
  /** Each step's pairs are divided into this many shards, to which `mtlab train` gives a thread each. */
  workers: number;
  /** Of the products with weights. `auto` is bfloat16 on a processor that has it, and otherwise float32. */
  precision: "float32" | "bfloat16" | "auto";
  seed: number;

  /** The run ends at the first of these three limits. With none, it has 10 epochs. */
  nEpochs?: number;
  maxTrainSteps?: number;
  maxMinutes?: number;
  /** Steps between validations. By default an epoch. */
  evalEvery?: number;
  /** Which validation figure makes a model the best. By default BLEU for a small corpus, and else perplexity. */
  keepBest?: "perplexity" | "bleu";
  /** Stop after this many validations in a row without a better model. */
  earlyStopping?: number;
  /** End with the mean of the weights at this many last validations, in place of the best. */
  averageCheckpoints?: number;
  /** How many validation sentences are translated for BLEU. */
  bleuSentences: number;
  /** How the model's weights are stored. Checkpoints are always float32. */
  saveAs: "float32" | "float16";
  /** A tiny model, a little data and a few steps. */
  debug: boolean;
}
