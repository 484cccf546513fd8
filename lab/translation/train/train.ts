// The training loop.
import { UserError } from "../../shared/errors";
import { host } from "../../shared/host";
import { startProgress } from "../../shared/progress";
import type { ModelConfig } from "../model/config";
import { findModelFolder, readOwnModel } from "../model/files";
import { measurePerplexity } from "../model/perplexity";
import type { Slots } from "../model/slots";
import { assembleModel, countParameters, countWeights } from "../model/weights";
import { useBackend, type Backend } from "../../tensor";
import type { StartThread } from "../../tensor/threads";
import { loadVocabularies } from "../translate/vocabularies";
import { loadCheckpoint } from "./checkpoint";
import { configFor, planBatches, prepareData, type Corpus } from "./data";
import { tunedConfig } from "./fine-tune";
import { openHistory } from "./history";
import { createLearner, type LearnerState } from "./learner";
import { learnedShapes } from "./lora";
import { checkOptions } from "./option-rules";
import type { TrainOptions } from "./options";
import { describeRecipe } from "./recipe";
import {
  averageRun,
  hasStalled,
  makeStep,
  record,
  saveRun,
  shareDone,
  validateRun,
  type Run,
  type StepReport,
} from "./run";
import { claimFolder, lockRun, modelFolderOf, settleOptions } from "./run-folder";
import { chancesOf } from "./shortlist";
import { type Metrics } from "./validate";
import { workersFor, type GradientWorker } from "./workers";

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

export interface TrainResult {
  /** The folder of the model, to load it from. */
  modelDir: string;
  ended: "limit" | "early-stopping" | "interrupted";
  steps: number;
  epochs: number;
  seconds: number;
  /** On the validation pairs, of the model in `modelDir`. */
  perplexity?: number;
  bleu?: number;
}

const STEPS_PER_RECORD = 10;
const SECONDS_BETWEEN_CHECKPOINTS = 120;

/** The model that a run fine-tunes, if there is one. */
function initialModel({
  initFrom,
  loraRank,
}: TrainOptions): { folder: string; config: ModelConfig; learner: Partial<LearnerState> } | undefined {
  if (!initFrom) return undefined;
  const folder = findModelFolder(initFrom);
  const { config, arrays } = readOwnModel(folder);
  return { folder, config, learner: loraRank ? { frozen: arrays } : { weights: arrays } };
}

function describeStart({ slots, options, config, data, learner }: Run): string {
  const { perplexity } = measurePerplexity(slots, assembleModel(config, learner.weights()), data.valid);
  const learned = countWeights(learnedShapes(config, options));
  return `Fine-tuning ${learned} parameters of ${options.initFrom}, from a validation perplexity of ${perplexity.toFixed(2)}.`;
}

/** The precision that the run can really have. */
function precisionOn(
  { name, device }: Backend,
  { precision }: TrainOptions,
  log: Run["log"],
): TrainOptions["precision"] {
  if (precision === "float32") return precision;
  if (device === "GPU") return precision === "auto" ? "float32" : precision;
  if (name === "native" && host.nativeLoops()?.addon.hasBfloat16) return "bfloat16";
  if (precision === "bfloat16")
    log(`The ${name} backend has no bfloat16 on this processor, so the run uses float32.`);
  return "float32";
}

async function openRun(
  given: Partial<TrainOptions>,
  controls: TrainControls,
  startThread?: StartThread,
): Promise<Run> {
  const options = settleOptions(checkOptions(given), controls);
  const backend = await useBackend();
  const log = (line: string): void => console.error(line);
  const checkpoint = controls.resume ? loadCheckpoint(options) : undefined;
  if (controls.resume)
    log(
      checkpoint
        ? `Resuming after step ${checkpoint.state.step}.`
        : `${options.outputDir} has no checkpoint yet, so the run starts from its first step.`,
    );
  const start = checkpoint ?? initialModel(options);
  const vocabularies = start && (await loadVocabularies(start.folder, start.config));
  const data = await prepareData(options, { corpus: controls.corpus, vocabularies }, log);
  if (checkpoint && checkpoint.state.fingerprint !== data.fingerprint) {
    throw new UserError(
      "The training pairs aren't those that this run began with. Restore them, or start a new run.",
    );
  }
  const ofData = configFor(options, data);
  const config = start && options.initFrom ? tunedConfig(start.config, ofData) : ofData;
  const plan = planBatches(data, options);
  log(
    `${data.train.length} pairs, ${config.targetVocabSize} pieces, ${countParameters(config).total} parameters, ${plan.stepsPerEpoch} steps an epoch.`,
  );
  const used = { ...options, precision: precisionOn(backend, options, log) };
  log(describeRecipe(used));
  claimFolder(options, controls);
  const state = checkpoint?.state ?? { step: 0, seconds: 0, validated: [], fingerprint: data.fingerprint };
  const history = openHistory(options, state.step);
  const chances = chancesOf(data.train, config.targetVocabSize, options.shortlist);
  const workers =
    startThread &&
    Array.from({ length: options.workers - 1 }, (): GradientWorker =>
      startThread<object, never>("train", { config, options: used, frozen: start?.learner.frozen, chances }),
    );
  const learner = createLearner(controls.slots, config, used, { saved: start?.learner, workers, chances });
  return { slots: controls.slots, options, config, data, plan, learner, history, state, log };
}

function meanOf(reports: StepReport[], seconds: number): Partial<Metrics> {
  const total = (of: (report: StepReport) => number): number =>
    reports.reduce((sum, report) => sum + of(report), 0);
  const tokens = total((report) => report.tokens);
  return {
    loss: total((report) => report.loss * report.tokens) / tokens,
    gradientNorm: total((report) => report.gradientNorm) / reports.length,
    learningRate: reports[reports.length - 1].learningRate,
    tokensPerSecond: tokens / seconds,
  };
}

async function loop(opened: Run, { signal, onMetrics }: TrainControls): Promise<void> {
  const progress = startProgress("Training", 1000, 1000 * shareDone(opened));
  const run = { ...opened, log: progress.log };
  const { state, options, plan } = run;
  const began = performance.now() / 1000 - state.seconds;
  const clock = (): number => (state.seconds = performance.now() / 1000 - began);
  const isOver = (): boolean => shareDone(run) >= 1 || hasStalled(run);
  let [reports, recordedAt, savedAt, note] = [[] as StepReport[], state.seconds, state.seconds, ""];
  try {
    for (const metrics of run.history.records) onMetrics?.(metrics);
    while (!isOver() && !signal?.aborted) {
      reports.push(await makeStep(run));
      clock();
      const validationIsDue = isOver() || state.step % (options.evalEvery ?? plan.stepsPerEpoch) === 0;
      if (validationIsDue || state.step % STEPS_PER_RECORD === 0) {
        const metrics = record(run, meanOf(reports, state.seconds - recordedAt));
        onMetrics?.(metrics);
        note = `, loss ${metrics.loss?.toFixed(2)}, ${metrics.tokensPerSecond?.toFixed(0)} tokens/s`;
        [reports, recordedAt] = [[], state.seconds];
      }
      progress.update(1000 * shareDone(run), `step ${state.step}${note}`);
      if (validationIsDue) {
        const metrics = await validateRun(run);
        onMetrics?.(metrics);
      }
      if (validationIsDue || state.seconds - savedAt > SECONDS_BETWEEN_CHECKPOINTS) {
        await saveRun(run);
        savedAt = clock();
        if (reports.length === 0) recordedAt = savedAt;
      }
      await new Promise((resolve) => setTimeout(resolve)); // signals are heard only between turns of the event loop
    }
    if (isOver() && state.validated.at(-1) !== state.step) await validateRun(run);
    await saveRun(run);
  } catch (error) {
    // A notebook's stop button arrives as an exception.
    if ((error as Error).name === "Interrupted" && state.step > 0) await saveRun(run);
    throw error;
  } finally {
    progress.stop();
  }
}

async function concludeRun(run: Run): Promise<TrainResult> {
  const { step, seconds, best } = run.state;
  const ended = hasStalled(run) ? "early-stopping" : shareDone(run) >= 1 ? "limit" : "interrupted";
  const averaged = ended === "interrupted" ? undefined : await averageRun(run);
  const kept =
    averaged ?? run.history.records.find((metrics) => metrics.step === best?.step && metrics.perplexity);
  const [modelDir, epochs] = [modelFolderOf(run.options), step / run.plan.stepsPerEpoch];
  return { modelDir, ended, steps: step, epochs, seconds, perplexity: kept?.perplexity, bleu: kept?.bleu };
}

/** Trains a translator, as `mtlab train` does. Only with `startThread` can it use more threads. */
export async function train(
  given: Partial<TrainOptions>,
  controls: TrainControls,
  startThread?: StartThread,
): Promise<TrainResult> {
  const options = startThread ? { ...given, workers: workersFor(given, controls) } : given;
  const locks = await lockRun(settleOptions(checkOptions(options), controls));
  let run: Run | undefined;
  try {
    run = await openRun(options, controls, startThread);
    if (run.options.initFrom && run.state.step === 0) run.log(describeStart(run));
    await loop(run, { ...controls, onMetrics: (metrics) => (locks.renew(), controls.onMetrics?.(metrics)) });
    return await concludeRun(run);
  } finally {
    locks.release();
    await run?.learner.dispose();
  }
}
