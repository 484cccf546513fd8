// The defaults that suit a run's budget. A short run does best with a small model, many small steps and no dropout.
import type { TrainOptions } from "../../translation/train/options";
import { DEFAULTS } from "./defaults";

type Options = Partial<TrainOptions>;

/**
 * The first row with enough minutes counts. A step has this many `batches` of 1,024 tokens, which mixes short sentences
 * with long ones. The `rates` are Muon's, Adam's and that of weight decay. A `shortlist` is only for runs
 * against the clock.
 */
// prettier-ignore
const BUDGETS = [
  { minutes: 15, size: [3, 1, 128, 256], batches: 2, dropout: 0, rates: [0.04, 0.01, 0.05], shortlist: 900 },
  { minutes: 45, size: [3, 2, 192, 512], batches: 2, dropout: 0.1, rates: [0.02, 0.007, 0.05], shortlist: 900 },
  { minutes: Infinity, size: [4, 3, 192, 512], batches: 4, dropout: 0.1, rates: [0.01, 0.005, 0.1] },
];
/** A run that is limited in epochs or steps counts as one of this length. */
const USUAL_MINUTES = 20;

const DEPTHS = ["nLayers", "nEncoderLayers", "nDecoderLayers"] as const;
const SIZES = ["preset", ...DEPTHS, "embedDim", "hiddenDim", "nHeads", "debug"] as const;
const VOCABULARY = ["vocabSize", "tokenizer", "sourceTokenizer", "separateTokenizers", "debug"] as const;
const BATCHING = ["tokensPerBatch", "batchSize", "gradientAccumulationSteps", "debug"] as const;

/** Muon needs little warming up. A run with another limit than minutes may be over in a few steps, so it keeps to a tenth. */
function warmupFor({ maxMinutes, nEpochs, maxTrainSteps, schedule = "linear", debug }: Options): Options {
  if (!maxMinutes || nEpochs || maxTrainSteps || debug || schedule !== "linear") return {};
  return { numWarmupSteps: Math.min(200, Math.ceil(8 * maxMinutes)) };
}

/** Options that belong together are chosen together, and only if the user has set none of them. */
export function recipeFor(given: Options): Options {
  const { maxMinutes, optimizer = DEFAULTS.optimizer } = given;
  const budget = BUDGETS.find(({ minutes }) => (maxMinutes ?? USUAL_MINUTES) <= minutes)!;
  const { batches, dropout, shortlist } = budget;
  const [nEncoderLayers, nDecoderLayers, embedDim, hiddenDim] = budget.size;
  const [muonLr, lr, weightDecay] = budget.rates;
  const leftOut = (keys: readonly (keyof Options)[]): boolean => !keys.some((key) => given[key]);
  return {
    dropout,
    // A run against the clock differs from machine to machine anyway.
    ...(maxMinutes !== undefined && { precision: "auto" }),
    // More pieces make shorter sentences, and with a shortlist they cost little.
    ...(maxMinutes !== undefined && shortlist && leftOut(VOCABULARY) && { vocabSize: 8000, shortlist }),
    ...(leftOut(SIZES) && { nEncoderLayers, nDecoderLayers, embedDim, hiddenDim }),
    ...(leftOut(BATCHING) && { tokensPerBatch: 1024, gradientAccumulationSteps: batches }),
    ...(optimizer === "muon" && { init: "zero" }),
    ...(optimizer === "muon" &&
      leftOut(["lr", "preset"]) && { muonLr, lr, weightDecay, ...warmupFor(given) }),
    // Adafactor's rate is relative to the size of each weight.
    ...(optimizer === "adafactor" && { lr: 0.01 }),
  };
}

/** A corpus of fewer pairs is read many times over in a run, and learned by heart. */
const SMALL_CORPUS = 50_000;
/** With fewer, that happens even in a few minutes, so a short run has dropout too. */
const TINY_CORPUS = 10_000;

/** What the size of the corpus changes in `options`, of all that the user has left out. */
export function recipeForCorpus(given: Options, options: TrainOptions, pairs: number): Options {
  if (pairs >= SMALL_CORPUS) return {};
  // Such a model grows too sure of itself, so its perplexity worsens while its translations still improve.
  const goesByBleu = !given.keepBest && options.bleuSentences > 0 && !options.averageCheckpoints;
  const needsDropout =
    pairs < TINY_CORPUS && options.dropout === 0 && given.dropout === undefined && !given.initFrom;
  return { ...(goesByBleu && { keepBest: "bleu" }), ...(needsDropout && { dropout: 0.15 }) };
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
    ...(options.shortlist ? [`shortlists of ${options.shortlist} pieces`] : []),
    `dropout ${options.dropout}`,
    ...(options.keepBest === "bleu" ? ["the best by BLEU"] : []),
    `${options.precision}.`,
  ].join(", ");
}
