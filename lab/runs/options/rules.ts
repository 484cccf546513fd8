// The values that each training option takes. Flags, options files and library calls all pass through here.
import { UsageError } from "../../shared/errors";
import { typedNumber } from "../../shared/typed-number";
import { widthProblem } from "../../translation/model/config";
import type { TrainOptions } from "../../translation/train/options";
import { DEBUG_DEFAULTS, DEFAULTS, PRESETS } from "./defaults";
import { recipeFor } from "./recipe";

interface Rule {
  /** The value's name in `--help`. A switch has none. */
  placeholder?: string;
  expected: string;
  /** The value, or undefined if it isn't one. */
  parse(value: unknown): unknown;
}

function numeric(placeholder: string, expected: string, fits: (value: number) => boolean): Rule {
  const parse = (value: unknown): number | undefined => {
    const number = typeof value === "string" ? typedNumber(value) : value;
    return typeof number === "number" && Number.isFinite(number) && fits(number) ? number : undefined;
  };
  return { placeholder, expected, parse };
}

const whole = (least: number, most = 1e12): Rule =>
  numeric(
    "n",
    `a whole number from ${least}${most < 1e12 ? ` to ${most}` : " up"}`,
    (n) => Number.isInteger(n) && n >= least && n <= most,
  );
const text = (placeholder: string): Rule => ({
  placeholder,
  expected: "text",
  parse: (value) => (typeof value === "string" && value ? value : undefined),
});
const oneOf = (...choices: string[]): Rule => ({
  placeholder: choices.join("|"),
  expected: `one of ${choices.join(", ")}`,
  parse: (value) => choices.find((choice) => choice === value),
});
const positive = numeric("x", "a number above 0", (x) => x > 0);
const zeroOrMore = numeric("x", "a number from 0 up", (x) => x >= 0);
const fraction = numeric("x", "a number from 0 to below 1", (x) => x >= 0 && x < 1);
const onOff: Rule = {
  expected: "true or false",
  parse: (value) => (typeof value === "boolean" ? value : undefined),
};
const rate: Rule = {
  placeholder: "x|auto",
  expected: "a number above 0, or auto",
  parse: (value) => (value === "auto" ? value : positive.parse(value)),
};

export const RULES: Record<keyof TrainOptions, [Rule, help: string]> = {
  data: [text("dir"), "the folder of train.LANG and valid.LANG"],
  sourceLang: [text("code"), "the language to translate from"],
  targetLang: [text("code"), "the language to translate into"],
  encoding: [text("name"), "the corpus's encoding, where the files don't mark it"],
  outputDir: [text("dir"), "the run's folder"],
  modelFile: [text("dir"), "where the best model is kept (default: model in the run's folder)"],
  initFrom: [text("model"), "fine-tune this model: shipped, a run's folder or an imported Marian model"],
  loraRank: [whole(1, 1024), "with --init-from, learn only a change of this rank to each matrix"],
  tokenizer: [text("file"), "a tokenizer.json to use (default: train one)"],
  sourceTokenizer: [text("file"), "another one, for the source language alone"],
  separateTokenizers: [onOff, "train a tokenizer for each language"],
  modelType: [oneOf("bpe", "wordpiece", "wordlevel", "unigram"), "the kind of tokenizer to train"],
  vocabSize: [whole(5, 1_000_000), "its number of pieces"],
  pretokenized: [onOff, "the text is already tokenized: split it on spaces only"],
  maxLength: [whole(1, 1024), "leave out pairs with more pieces than this on a side"],
  sourceNoise: [fraction, "the share of sources retyped without capitals, accents or final punctuation"],
  swapNames: [fraction, "the share of pairs with a name or a number that are copied with made-up ones"],
  preset: [oneOf(...Object.keys(PRESETS)), "sets the defaults of the sizes and of --lr"],
  nLayers: [whole(1, 100), "layers in the encoder, and in the decoder"],
  nEncoderLayers: [whole(1, 100), "layers in the encoder alone"],
  nDecoderLayers: [whole(1, 100), "layers in the decoder alone"],
  nHeads: [whole(1, 256), "attention heads"],
  embedDim: [whole(2, 8192), "the model's width"],
  hiddenDim: [whole(1, 65_536), "the feed-forward width"],
  norm: [oneOf("pre", "post"), "normalize before each block, or after its residual sum"],
  embeddings: [oneOf("shared", "tied", "untied"), "one table, one for target and output, or three"],
  dropout: [fraction, "the share of values dropped from the embeddings and from each block's output"],
  attentionDropout: [fraction, "the share of attention's weights dropped"],
  activationDropout: [fraction, "the share of hidden units dropped inside the feed-forward blocks"],
  init: [
    oneOf("xavier", "zero"),
    "how each block's last matrix starts (default: zero under muon, else xavier)",
  ],
  optimizer: [
    oneOf("adam", "muon", "adafactor"),
    "how weights are updated (default: muon, or adam with --init-from)",
  ],
  lr: [
    rate,
    "the peak learning rate (under muon, of the weights left to Adam); auto derives it from the model's size",
  ],
  muonLr: [positive, "Muon's peak rate; --lr is then for embeddings, gains and biases"],
  muonMomentum: [fraction, "the decay of Muon's momentum"],
  schedule: [oneOf("linear", "noam", "constant"), "the rate after the warm-up"],
  numWarmupSteps: [whole(0), "steps of warm-up (default: the recipe's, or a tenth of the run)"],
  adamBeta1: [fraction, "the decay of Adam's mean gradient"],
  adamBeta2: [fraction, "the decay of Adam's mean square"],
  adamEpsilon: [positive, "keeps Adam from dividing by zero"],
  weightDecay: [zeroOrMore, "decoupled weight decay"],
  labelSmoothing: [fraction, "the probability spread over all tokens"],
  shortlist: [whole(1), "score each batch against its own pieces and about this many drawn ones, not all"],
  clipGrad: [zeroOrMore, "the gradient's greatest length; 0 for no clipping"],
  tokensPerBatch: [whole(1), "tokens in a batch, padding included"],
  batchSize: [whole(1), "sentences in a batch, in place of --tokens-per-batch"],
  gradientAccumulationSteps: [whole(1), "batches in a step"],
  workers: [whole(1, 64), "threads that share each step (default: one to a core, up to 4)"],
  precision: [
    oneOf("float32", "bfloat16", "auto"),
    "of products with weights; auto is bfloat16 if the processor has it",
  ],
  seed: [whole(0), "decides the first weights, the batches and dropout"],
  nEpochs: [whole(1), "stop after this many passes (default: 10, if no limit is given)"],
  maxTrainSteps: [whole(1), "stop after this many steps"],
  maxMinutes: [positive, "stop after this long; the schedule fits the time"],
  evalEvery: [whole(1), "steps between validations (default: an epoch)"],
  keepBest: [
    oneOf("perplexity", "bleu"),
    "what makes a model the best (default: bleu under 50,000 pairs, else perplexity)",
  ],
  earlyStopping: [whole(1), "stop after this many validations with no better model"],
  averageCheckpoints: [whole(2), "end with the mean weights of this many last validations"],
  bleuSentences: [whole(0), "validation sentences to translate for BLEU"],
  saveAs: [oneOf("float32", "float16"), "how the model's weights are stored"],
  debug: [onOff, "run a tiny model through everything, in seconds"],
};

export const ALIASES: Record<string, keyof TrainOptions> = { learningRate: "lr", numTrainEpochs: "nEpochs" };

/** `nLayers` → `--n-layers` */
export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Checks options whose names are spelled in any of the usual ways. `where` starts each message. */
export function checkOptions(given: object, where = ""): Partial<TrainOptions> {
  const checked: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined) continue;
    const spelled = name.replace(/^--/, "").replace(/[-_](\w)/g, (_, letter: string) => letter.toUpperCase());
    const key = Object.hasOwn(ALIASES, spelled) ? ALIASES[spelled] : spelled;
    if (!Object.hasOwn(RULES, key))
      throw new UsageError(`${where}"${name}" is no training option. See \`mtlab train --help\`.`);
    if (key in checked) throw new UsageError(`${where}${flagOf(key)} is given twice, under two names.`);
    const [rule] = RULES[key as keyof TrainOptions];
    checked[key] = rule.parse(value);
    if (checked[key] === undefined)
      throw new UsageError(`${where}${flagOf(key)} must be ${rule.expected}, not ${JSON.stringify(value)}.`);
  }
  return checked;
}

/** Fills in the defaults, and checks that the options agree with each other. */
export function completeOptions(given: Partial<TrainOptions>): TrainOptions {
  const separate = given.separateTokenizers || given.sourceTokenizer !== undefined;
  const options: TrainOptions = {
    ...DEFAULTS,
    ...PRESETS[given.preset ?? DEFAULTS.preset],
    ...recipeFor(given),
    ...(separate && { embeddings: "tied" }),
    ...(given.debug && DEBUG_DEFAULTS),
    ...given,
    separateTokenizers: separate,
  };
  if (!options.nEpochs && !options.maxTrainSteps && !options.maxMinutes) options.nEpochs = 10;
  const problem = widthProblem(options.embedDim, options.nHeads);
  if (problem) throw new UsageError(`${problem}. Change --embed-dim or --n-heads.`);
  if (separate && options.embeddings === "shared") {
    throw new UsageError(
      "Shared embeddings need one joint tokenizer. With two, use --embeddings tied or untied.",
    );
  }
  return options;
}
