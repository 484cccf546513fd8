// The training loop: make a step, validate now and then, and keep the best model.
// It touches no file and starts no thread. `lab/runs/train.ts` adds those from outside, through the callbacks.
import { UserError } from "../../shared/errors";
import { countLabels } from "../model/batch";
import type { ModelConfig } from "../model/config";
import type { BatchPlan } from "./batches";
import type { Learner } from "./learner";
import type { TrainOptions } from "./options";
import { peakRate, rateFactor } from "./schedule";
import type { Validation } from "./validate";

export interface TrainingState {
  /** How many steps have been made. */
  step: number;
  /** The time spent on steps and validations. */
  seconds: number;
  /** The steps after which the model was validated. */
  validated: number[];
  best?: { step: number; perplexity: number; bleu?: number };
}

export interface Training {
  options: TrainOptions;
  config: ModelConfig;
  plan: BatchPlan;
  learner: Learner;
  state: TrainingState;
  /** Measures the learner's present weights on the validation pairs. */
  validate(): Promise<Validation>;
}

export interface StepReport {
  loss: number;
  gradientNorm: number;
  learningRate: number;
  tokens: number;
}

export interface Callbacks {
  shouldStop(): Promise<boolean>;
  onStep(report: StepReport, validationIsDue: boolean): Promise<void>;
  saveBestModel(): Promise<void>;
  onValidation(validation: Validation): Promise<void>;
}

export async function trainingLoop(training: Training, callbacks: Callbacks): Promise<void> {
  const { options, plan, state } = training;
  const evalEvery = options.evalEvery ?? plan.stepsPerEpoch;
  const now = (): number => performance.now() / 1000;
  const startedAt = now() - state.seconds;

  while (!isFinished(training) && !(await callbacks.shouldStop())) {
    const report = await makeStep(training);
    state.seconds = now() - startedAt;
    const validationIsDue = state.step % evalEvery === 0 || isFinished(training);
    await callbacks.onStep(report, validationIsDue);
    if (validationIsDue) {
      await validateAndKeepBest(training, callbacks);
      state.seconds = now() - startedAt;
    }
  }

  // A resumed run may have no step left to make, and still lack its last validation.
  if (isFinished(training) && state.validated.at(-1) !== state.step)
    await validateAndKeepBest(training, callbacks);
}

/** Takes the next batches and the schedule's learning rate, and updates the weights once. */
async function makeStep(training: Training): Promise<StepReport> {
  const { options, config, plan, learner, state } = training;
  const step = state.step + 1;
  const batches = await plan.batchesOf(step);
  const progress = { done: fractionDone(training), next: fractionDone(training, step) };
  const learningRate = peakRate(options, config) * rateFactor(options, step, progress);
  const { loss, gradientNorm } = await learner.step(batches, learningRate, step); // calls your model and your loss
  state.step = step;
  return { loss, gradientNorm, learningRate, tokens: countLabels(batches.flat()) };
}

async function validateAndKeepBest(
  { options, validate, state }: Training,
  callbacks: Callbacks,
): Promise<void> {
  const validation = await validate();
  const { perplexity } = validation;
  const bleu = options.keepBest === "bleu" ? validation.bleu : undefined;
  if (!Number.isFinite(perplexity)) {
    throw new UserError(
      `The validation loss is NaN or infinite at step ${state.step}: the weights have blown up. ` +
        "Checkpoints and the best model so far are untouched. Try a lower --lr.",
    );
  }
  // Perplexity decides between equal BLEU scores, and where either model has none.
  const { best } = state;
  const bleuGain = bleu === undefined || best?.bleu === undefined ? 0 : bleu - best.bleu;
  if (!best || bleuGain > 0 || (bleuGain === 0 && perplexity < best.perplexity)) {
    await callbacks.saveBestModel();
    state.best = { step: state.step, perplexity, bleu };
  }
  state.validated.push(state.step);
  await callbacks.onValidation(validation);
}

function isFinished(training: Training): boolean {
  return fractionDone(training) >= 1 || stopsEarly(training);
}

/** How much of the run is done after `step`, from 0 to 1, by whichever limit is nearest: steps, epochs or minutes. */
export function fractionDone({ options, plan, state }: Training, step = state.step): number {
  const { maxTrainSteps = Infinity, nEpochs = Infinity, maxMinutes = Infinity } = options;
  const maxSteps = Math.min(maxTrainSteps, nEpochs * plan.stepsPerEpoch);
  const seconds = state.step > 0 ? (state.seconds * step) / state.step : 0;
  return Math.min(1, Math.max(step / maxSteps, seconds / (60 * maxMinutes)));
}

/** Early stopping: too many validations in a row have failed to beat the best one. */
export function stopsEarly({ options, state }: Training): boolean {
  const sinceBest = state.validated.filter((step) => step > (state.best?.step ?? 0)).length;
  return sinceBest >= (options.earlyStopping ?? Infinity);
}
