// The defaults of the training options. recipe.ts replaces some of them to suit a run's budget.
import type { TrainOptions } from "../../translation/train/options";

export const PRESETS = {
  tiny: { nLayers: 3, embedDim: 128, hiddenDim: 256, nHeads: 4, lr: 0.003 },
  small: { nLayers: 3, embedDim: 256, hiddenDim: 512, nHeads: 4, lr: 0.0015 },
  medium: { nLayers: 4, embedDim: 384, hiddenDim: 1536, nHeads: 6, lr: 0.001 },
  base: { nLayers: 6, embedDim: 512, hiddenDim: 2048, nHeads: 8, lr: 0.0007 },
};

/** What holds where neither the user nor the recipe for the budget says otherwise. */
export const DEFAULTS: TrainOptions = {
  data: "data/tatoeba",
  sourceLang: "fr",
  targetLang: "en",
  outputDir: "runs/default",
  separateTokenizers: false,
  modelType: "bpe",
  vocabSize: 4000,
  pretokenized: false,
  maxLength: 100,
  sourceNoise: 0,
  swapNames: 0,
  preset: "tiny",
  ...PRESETS.tiny,
  norm: "pre",
  embeddings: "shared",
  dropout: 0.1,
  attentionDropout: 0,
  activationDropout: 0,
  init: "xavier",
  optimizer: "muon",
  muonLr: 0.01,
  muonMomentum: 0.9,
  schedule: "linear",
  adamBeta1: 0.9,
  adamBeta2: 0.98,
  adamEpsilon: 1e-8,
  weightDecay: 0,
  labelSmoothing: 0.1,
  clipGrad: 1,
  tokensPerBatch: 2048,
  gradientAccumulationSteps: 1,
  workers: 1,
  precision: "float32",
  seed: 1,
  bleuSentences: 500,
  saveAs: "float32",
  debug: false,
};

export const DEBUG_DEFAULTS: Partial<TrainOptions> = {
  outputDir: "runs/debug",
  nLayers: 1,
  embedDim: 32,
  hiddenDim: 64,
  nHeads: 2,
  vocabSize: 500,
  tokensPerBatch: 256,
  maxTrainSteps: 20,
  evalEvery: 10,
  bleuSentences: 10,
};
