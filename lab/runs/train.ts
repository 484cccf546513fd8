// `mtlab train`: wraps the training loop in a locked folder, a progress bar, a history and checkpoints.
import { startProgress } from "../shared/progress";
import { saveModel, type ModelFiles } from "../storage/model-files";
import { tf } from "../tensor";
import type { Arrays } from "../tensor/safetensors";
import type { StartThread } from "../tensor/threads";
import { toArrays, toTensors } from "../translation/model/weights";
import { fractionDone, stopsEarly, trainingLoop, type StepReport } from "../translation/train/train";
import type { Validation } from "../translation/train/validate";
import { averageCheckpoints, saveCheckpoint } from "./folder/checkpoint";
import { ignoreIfLarge } from "./folder/git-ignore";
import { lockRun, modelFolderOf, settleOptions, workersFor } from "./folder/run-folder";
import { openRun, type Run, type TrainControls } from "./open-run";
import type { Metrics } from "./folder/metrics";
import type { TrainOptions } from "../translation/train/options";
import { checkOptions } from "./options/rules";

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
    const onMetrics = (metrics: Metrics): void => {
      locks.renew();
      controls.onMetrics?.(metrics);
    };
    await superviseLoop(run, { ...controls, onMetrics });
    return await concludeRun(run);
  } finally {
    locks.release();
    await run?.learner.dispose();
  }
}

async function superviseLoop(run: Run, { signal, onMetrics }: TrainControls): Promise<void> {
  const { state, plan, history, log } = run;
  const progress = startProgress("Training", 1000, 1000 * fractionDone(run));
  let reports: StepReport[] = [];
  let reportsSince = state.seconds;
  let savedAt = state.seconds;
  let note = "";

  function record(figures: Partial<Metrics>): Metrics {
    const { step, seconds } = state;
    const epoch = step / plan.stepsPerEpoch;
    const metrics: Metrics = { version: 1, step, epoch, seconds, time: Date.now(), ...figures };
    history.add(metrics);
    onMetrics?.(metrics);
    return metrics;
  }

  async function save(): Promise<void> {
    await saveRun(run);
    savedAt = state.seconds;
  }

  run.log = progress.log;
  try {
    for (const metrics of history.records) onMetrics?.(metrics);
    await trainingLoop(run, {
      async shouldStop() {
        if (reports.length === 0) reportsSince = state.seconds;
        await new Promise((resolve) => setTimeout(resolve)); // signals are heard only between turns of the event loop
        return signal?.aborted ?? false;
      },
      async onStep(report, validationIsDue) {
        reports.push(report);
        if (validationIsDue || state.step % STEPS_PER_RECORD === 0) {
          const { loss, tokensPerSecond } = record(meanOf(reports, state.seconds - reportsSince));
          note = `, loss ${loss?.toFixed(2)}, ${tokensPerSecond?.toFixed(0)} tokens/s`;
          reports = [];
        }
        progress.update(1000 * fractionDone(run), `step ${state.step}${note}`);
        if (!validationIsDue && state.seconds - savedAt > SECONDS_BETWEEN_CHECKPOINTS) await save();
      },
      saveBestModel: async () => keepModel(run, toArrays(await run.learner.weights())),
      async onValidation(validation) {
        const { step, epoch } = record(validation);
        const best = step === state.best?.step ? " (best)" : "";
        run.log(`Step ${step}, epoch ${epoch.toFixed(1)}: ${summary(validation)}${best}`);
        const sample = validation.samples?.at(-1);
        if (sample) run.log(`  ${sample.source} → ${sample.translation}`);
        await save();
      },
    });
    await save();
  } catch (error) {
    // A notebook's stop button arrives as an exception.
    if ((error as Error).name === "Interrupted" && state.step > 0) await save();
    throw error;
  } finally {
    progress.stop();
    run.log = log;
  }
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

function summary({ perplexity, accuracy, bleu }: Validation): string {
  const figures = `perplexity ${perplexity.toFixed(2)}, accuracy ${(100 * accuracy).toFixed(1)}%`;
  return bleu === undefined ? figures : `${figures}, BLEU ${bleu.toFixed(1)}`;
}

function filesOf({ config, vocabularies: { source, target } }: Run, weights: Arrays): ModelFiles {
  return { config, weights, tokenizers: { source: source.json(), target: target.json() } };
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

async function saveRun(run: Run): Promise<void> {
  const learned = await run.learner.state();
  const weights = learned.frozen ? toArrays(await run.learner.weights()) : learned.weights;
  saveCheckpoint(run.options.outputDir, filesOf(run, weights), learned, run.state, stepsToAverage(run));
  await run.history.publish();
}

/** Makes the mean of the last checkpoints the run's model, if the options ask for that. */
async function averageRun(run: Run): Promise<Validation | undefined> {
  const steps = stepsToAverage(run);
  if (steps.length === 0) return undefined;
  const mean = averageCheckpoints(run.options.outputDir, steps);
  const weights = toTensors(mean);
  const validation = await run.validate(weights).finally(() => tf.dispose(weights));
  keepModel(run, mean);
  run.log(`Mean of the last ${steps.length} checkpoints: ${summary(validation)}`);
  return validation;
}

async function concludeRun(run: Run): Promise<TrainResult> {
  const { step, seconds, best } = run.state;
  const ended = stopsEarly(run) ? "early-stopping" : fractionDone(run) >= 1 ? "limit" : "interrupted";
  const averaged = ended === "interrupted" ? undefined : await averageRun(run);
  const kept =
    averaged ?? run.history.records.find((metrics) => metrics.step === best?.step && metrics.perplexity);
  const modelDir = modelFolderOf(run.options);
  const epochs = step / run.plan.stepsPerEpoch;
  return { modelDir, ended, steps: step, epochs, seconds, perplexity: kept?.perplexity, bleu: kept?.bleu };
}
