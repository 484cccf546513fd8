// Gathers all that the training loop needs: the options, the data, and a learner that is new, resumed or fine-tuned.
import { UserError } from "../shared/errors";
import { host } from "../shared/host";
import { logProgress as log } from "../shared/progress";
import { findModelFolder, loadVocabularies, readOwnModel } from "../storage/model-files";
import { useBackend, type Backend } from "../tensor";
import type { StartThread } from "../tensor/threads";
import type { ModelConfig } from "../translation/model/config";
import { measurePerplexity } from "../translation/model/perplexity";
import type { Slots } from "../translation/model/slots";
import { assembleModel, countParameters, countWeights } from "../translation/model/weights";
import type { NamedTensors } from "../translation/model/weights";
import { planBatches } from "../translation/train/batches";
import { createLearner, type Learner, type LearnerState, type Workers } from "../translation/train/learner";
import { learnedShapes } from "../translation/train/lora";
import type { TrainOptions } from "../translation/train/options";
import { samplingProbabilities } from "../translation/train/shortlist";
import type { Training } from "../translation/train/train";
import { validate, type Validation } from "../translation/train/validate";
import type { Vocabularies } from "../translation/translate/vocabularies";
import { charactersOf, configFor, prepareData, type Corpus } from "./data";
import { loadCheckpoint, type RunState } from "./folder/checkpoint";
import { openHistory, type History } from "./folder/history";
import type { Metrics } from "./folder/metrics";
import { claimFolder, holdsRun, settleOptions } from "./folder/run-folder";
import { createGpuLearner } from "./gpu-learner";
import { tunedConfig } from "./options/fine-tune";
import { describeRecipe, recipeForCorpus } from "./options/recipe";
import { checkOptions } from "./options/rules";
import { startWorkers } from "./threads/training";

export interface TrainControls {
  /** The code of the model, the loss and the searches. */
  slots: Slots;
  /** Pairs to use in place of the files in `data`. */
  corpus?: Corpus;
  /** Go on from the folder's last checkpoint, with its options. With no run there, start one. */
  resume?: boolean;
  /** Replace the run that the folder holds. */
  overwrite?: boolean;
  /** When it aborts, the run saves and returns. */
  signal?: AbortSignal;
  /** Gets each line of `metrics.jsonl` as it is made, after those of the run so far, to draw a live curve from. */
  onMetrics?(metrics: Metrics): void;
}

export interface Run extends Training {
  state: RunState;
  vocabularies: Vocabularies;
  history: History;
  /** Measures these weights, or by default the learner's. */
  validate(weights?: NamedTensors): Promise<Validation>;
  log(line: string): void;
}

/** What a run that isn't new starts from. */
interface Start {
  config: ModelConfig;
  vocabularies: Vocabularies;
  learner: Partial<LearnerState>;
}

/** The model that a run fine-tunes, if there is one. */
async function initialModel(
  options: TrainOptions,
  corpus: Corpus | undefined,
  log: (line: string) => void,
): Promise<Start | undefined> {
  if (!options.initFrom) return undefined;
  const { withNewCharacters } = await import("./new-characters");
  const folder = findModelFolder(options.initFrom);
  const model = readOwnModel(folder);
  const { config, arrays, vocabularies } = await withNewCharacters(
    { ...model, vocabularies: await loadVocabularies(folder, model.config) },
    await charactersOf(options, corpus),
    Boolean(options.loraRank),
    log,
  );
  return { config, vocabularies, learner: options.loraRank ? { frozen: arrays } : { weights: arrays } };
}

/** The precision that the run can really have. */
function precisionOn({ name, trainsOnGpu }: Backend, { precision }: TrainOptions): TrainOptions["precision"] {
  if (precision === "float32") return precision;
  if (name === "native" && !trainsOnGpu && host.nativeLoops().addon.hasBfloat16) return "bfloat16";
  if (precision === "bfloat16")
    console.error(`The ${trainsOnGpu ? "gpu" : name} backend has no bfloat16 here, so the run uses float32.`);
  return "float32";
}

export async function openRun(
  given: Partial<TrainOptions>,
  controls: TrainControls,
  startThread?: StartThread,
): Promise<Run> {
  const { slots, corpus } = controls;
  const checked = checkOptions(given);
  const options = settleOptions(checked, controls);
  const backend = await useBackend();

  const gpu = backend.trainsOnGpu ? await (await import("../tensor/gpu")).openGpu() : undefined;
  if (gpu) log(`Training on ${gpu.name}.`);

  const checkpoint = controls.resume ? loadCheckpoint(options) : undefined;
  if (checkpoint) log(`Resuming after step ${checkpoint.state.step}.`);
  else if (controls.resume)
    log(`${options.outputDir} has no checkpoint yet, so the run starts from its first step.`);
  const start = checkpoint
    ? { ...checkpoint, vocabularies: await loadVocabularies(checkpoint.folder, checkpoint.config) }
    : await initialModel(options, corpus, log);

  const data = await prepareData(options, { corpus, vocabularies: start?.vocabularies }, log);
  const { vocabularies, fingerprint } = data;
  if (checkpoint && checkpoint.state.fingerprint !== fingerprint) {
    throw new UserError(
      "The training pairs aren't those that this run began with. Restore them, or start a new run.",
    );
  }
  // A run that goes on keeps the options that it recorded.
  if (!(controls.resume && holdsRun(options.outputDir)))
    Object.assign(options, recipeForCorpus(checked, options, data.train.length));
  const ofData = configFor(options, data);
  const config = start && options.initFrom ? tunedConfig(start.config, ofData) : ofData;
  const plan = planBatches(data, options);
  log(
    `${data.train.length} pairs, ${config.targetVocabSize} pieces, ${countParameters(config).total} parameters, ${plan.stepsPerEpoch} steps an epoch.`,
  );
  const used = { ...options, precision: precisionOn(backend, options) };
  log(describeRecipe(used));

  claimFolder(options, controls);
  const state = checkpoint?.state ?? { step: 0, seconds: 0, validated: [], fingerprint };
  const history = openHistory(options, state.step);
  const saved = start?.learner;
  const probabilities = samplingProbabilities(data.train, config.targetVocabSize, options.shortlist);
  const learnerFrom = (from: typeof saved, workers?: Workers): Learner =>
    createLearner(slots, config, used, { saved: from, workers, probabilities });
  const learner = gpu
    ? createGpuLearner(gpu, learnerFrom, saved, config, (line) => run.log(line))
    : learnerFrom(
        saved,
        startWorkers({ config, options: used, frozen: saved?.frozen, probabilities }, startThread),
      );
  const measure: Run["validate"] = async (weights) =>
    validate(slots, assembleModel(config, weights ?? (await learner.weights())), data, options, run.log);
  const run: Run = { options, config, plan, learner, state, vocabularies, history, log, validate: measure };
  try {
    if (options.initFrom && state.step === 0) {
      const { perplexity } = measurePerplexity(
        slots,
        assembleModel(config, await learner.weights()),
        data.valid,
      );
      const learned = countWeights(learnedShapes(config, options));
      log(
        `Fine-tuning ${learned} parameters of ${options.initFrom}, from a validation perplexity of ${perplexity.toFixed(2)}.`,
      );
    }
    return run;
  } catch (error) {
    await learner.dispose();
    throw error;
  }
}
