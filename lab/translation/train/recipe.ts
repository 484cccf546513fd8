// The defaults that suit a run's budget. A short run does best with a small model, many small steps and no dropout.
import type { TrainOptions } from "./options";

type Options = Partial<TrainOptions>;

/** The first row with enough minutes counts. */
const BUDGETS = [
  { minutes: 15, tokensPerBatch: 1024, dropout: 0, size: [3, 1, 128, 256] },
  { minutes: 45, tokensPerBatch: 2048, dropout: 0.1, size: [3, 2, 192, 512] },
  { minutes: Infinity, tokensPerBatch: 4096, dropout: 0.1, size: [4, 3, 224, 512] },
];
/** A run that is limited in epochs or steps counts as one of this length. */
const USUAL_MINUTES = 20;

const SIZES = [
  "preset",
  "nLayers",
  "nEncoderLayers",
  "nDecoderLayers",
  "embedDim",
  "hiddenDim",
  "nHeads",
  "debug",
] as const;

/** Options that belong together are chosen together, and only if the user has set none of them. */
export function recipeFor(given: Options): Options {
  const budget = BUDGETS.find(({ minutes }) => (given.maxMinutes ?? USUAL_MINUTES) <= minutes)!;
  const {
    tokensPerBatch,
    dropout,
    size: [nEncoderLayers, nDecoderLayers, embedDim, hiddenDim],
  } = budget;
  const optimizer = given.optimizer ?? (given.lr === undefined ? "muon" : "adam");
  return {
    ...{ optimizer, tokensPerBatch, dropout },
    // A run against the clock differs from machine to machine anyway.
    ...(given.maxMinutes !== undefined && { precision: "auto" }),
    ...(!SIZES.some((key) => given[key]) && { nEncoderLayers, nDecoderLayers, embedDim, hiddenDim }),
    ...(optimizer === "muon" && { init: "zero", ...(!given.preset && { lr: 0.008 }) }),
    // Adafactor's rate is relative to the size of each weight.
    ...(optimizer === "adafactor" && { lr: 0.01 }),
  };
}

export function describeRecipe(options: TrainOptions): string {
  const { nLayers, nEncoderLayers = nLayers, nDecoderLayers = nLayers, optimizer, lr, batchSize } = options;
  const batches = options.gradientAccumulationSteps;
  return [
    `Recipe: ${nEncoderLayers}+${nDecoderLayers} layers of width ${options.embedDim}`,
    optimizer === "muon" ? `muon at ${options.muonLr} and adam at ${lr}` : `${optimizer} at ${lr}`,
    batchSize
      ? `${batchSize * batches} sentences a step`
      : `${options.tokensPerBatch * batches} tokens a step`,
    `dropout ${options.dropout}`,
    `${options.precision}.`,
  ].join(", ");
}
