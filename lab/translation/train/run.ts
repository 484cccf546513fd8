// One run in progress: its parts, and the three things that it does, which are to step, validate and save.
import { UserError } from "../../shared/errors";
import { countLabels } from "../model/batch";
import type { ModelConfig } from "../model/config";
import { saveModel, toArrays, toTensors, type ModelFiles } from "../model/files";
import type { Arrays } from "../../tensor/safetensors";
import type { Slots } from "../model/slots";
import { assembleModel } from "../model/weights";
import { tf } from "../../tensor";
import { averageCheckpoints, saveCheckpoint, type RunState } from "./checkpoint";
import type { BatchPlan, TrainingData } from "./data";
import { ignoreIfLarge } from "./git-ignore";
import type { History } from "./history";
import type { Learner } from "./learner";
import type { TrainOptions } from "./options";
import { modelFolderOf } from "./run-folder";
import { peakRate, rateFactor } from "./schedule";
import { validate, type Metrics, type Validation } from "./validate";

export interface Run {
  slots: Slots;
  options: TrainOptions;
  config: ModelConfig;
  data: TrainingData;
  plan: BatchPlan;
  learner: Learner;
  history: History;
  state: RunState;
  log(line: string): void;
}

export interface StepReport {
  loss: number;
  gradientNorm: number;
  learningRate: number;
  tokens: number;
}

/** The share of the run that is done after `step`, by whichever limit is nearest. */
export function shareDone({ options, plan, state }: Run, step = state.step): number {
  const steps = Math.min(
    options.maxTrainSteps ?? Infinity,
    (options.nEpochs ?? Infinity) * plan.stepsPerEpoch,
  );
  const seconds = state.step > 0 ? (state.seconds * step) / state.step : 0;
  return Math.min(1, Math.max(step / steps, seconds / (60 * (options.maxMinutes ?? Infinity))));
}

export function hasStalled({ options, state }: Run): boolean {
  const sinceBest = state.validated.filter((step) => step > (state.best?.step ?? 0)).length;
  return sinceBest >= (options.earlyStopping ?? Infinity);
}

export async function makeStep(run: Run): Promise<StepReport> {
  const { options, state } = run;
  const step = state.step + 1;
  const peak = peakRate(options, run.config);
  const learningRate = peak * rateFactor(options, step, { done: shareDone(run), next: shareDone(run, step) });
  const batches = await run.plan.batchesOf(step);
  const result = await run.learner.step(batches, learningRate, step);
  state.step = step;
  return { ...result, learningRate, tokens: countLabels(batches.flat()) };
}

/** Adds a line to the run's history. */
export function record({ state, plan, history }: Run, figures: Partial<Metrics>): Metrics {
  const { step, seconds } = state;
  const metrics: Metrics = {
    version: 1,
    step,
    epoch: step / plan.stepsPerEpoch,
    seconds,
    time: Date.now(),
    ...figures,
  };
  history.add(metrics);
  return metrics;
}

function filesOf({ config, data }: Run, weights: Arrays): ModelFiles {
  return {
    config,
    weights,
    tokenizers: { source: data.vocabularies.source.json(), target: data.vocabularies.target.json() },
  };
}

function keepModel(run: Run, weights: Arrays): void {
  const folder = modelFolderOf(run.options);
  const isHalf = run.options.saveAs === "float16";
  const count = Object.values(weights).reduce((sum, { values }) => sum + values.length, 0);
  ignoreIfLarge(folder, count * (isHalf ? 2 : 4));
  saveModel(folder, filesOf(run, weights), isHalf ? "F16" : "F32");
}

const stepsToAverage = ({ options, state }: Run): number[] =>
  options.averageCheckpoints ? state.validated.slice(-options.averageCheckpoints) : [];

export async function saveRun(run: Run): Promise<void> {
  const learned = run.learner.state();
  const weights = learned.frozen ? toArrays(run.learner.weights()) : learned.weights;
  saveCheckpoint(run.options.outputDir, filesOf(run, weights), learned, run.state, stepsToAverage(run));
  await run.history.publish();
}

function summary({ perplexity, accuracy, bleu }: Validation): string {
  const figures = `perplexity ${perplexity.toFixed(2)}, accuracy ${(100 * accuracy).toFixed(1)}%`;
  return bleu === undefined ? figures : `${figures}, BLEU ${bleu.toFixed(1)}`;
}

/** Validates, and keeps the model if it is the best so far. */
export async function validateRun(run: Run): Promise<Metrics> {
  const { state, learner } = run;
  const validation = await validate(
    run.slots,
    assembleModel(run.config, learner.weights()),
    run.data,
    run.options,
    run.log,
  );
  if (!Number.isFinite(validation.perplexity)) {
    throw new UserError(
      `The validation loss is NaN or infinite at step ${state.step}: the weights have blown up. ` +
        "Checkpoints and the best model so far are untouched. Try a lower --lr.",
    );
  }
  const isBest = validation.perplexity < (state.best?.perplexity ?? Infinity);
  if (isBest) {
    keepModel(run, toArrays(learner.weights()));
    state.best = { step: state.step, perplexity: validation.perplexity };
  }
  state.validated.push(state.step);
  const metrics = record(run, validation);
  run.log(
    `Step ${state.step}, epoch ${metrics.epoch.toFixed(1)}: ${summary(validation)}${isBest ? " (best)" : ""}`,
  );
  for (const { source, translation } of validation.samples?.slice(-1) ?? [])
    run.log(`  ${source} → ${translation}`);
  return metrics;
}

/** Makes the mean of the last checkpoints the run's model, if the options ask for that. */
export async function averageRun(run: Run): Promise<Validation | undefined> {
  const steps = stepsToAverage(run);
  if (steps.length === 0) return undefined;
  const mean = averageCheckpoints(run.options.outputDir, run.config, steps);
  const weights = toTensors(mean);
  try {
    const validation = await validate(
      run.slots,
      assembleModel(run.config, weights),
      run.data,
      run.options,
      run.log,
    );
    keepModel(run, mean);
    run.log(`Mean of the last ${steps.length} checkpoints: ${summary(validation)}`);
    return validation;
  } finally {
    tf.dispose(weights);
  }
}
