// The threads that each compute the gradient of a share of the step, and then a share of Muon's work.
import type { ModelConfig } from "../model/config";
import { toTensors } from "../model/files";
import type { Arrays } from "../../tensor/safetensors";
import type { NamedTensors } from "../model/weights";
import { tf } from "../../tensor";
import { copyInto } from "../../tensor/loops/machine";
import { usualThreadCount, type Thread } from "../../tensor/threads";
import { createDifferentiator, type Gradient, type Share, type TrainingSlots } from "./gradient";
import { learnedShapes } from "./lora";
import { checkOptions } from "./option-rules";
import type { TrainOptions } from "./options";
import { orthogonalizeShare } from "./orthogonalize";
import { holdsRun, settleOptions } from "./run-folder";

export interface GradientSetup {
  config: ModelConfig;
  options: TrainOptions;
  frozen?: Arrays;
  chances?: number[];
}

export interface GradientJob {
  /** This array comes back with the gradient in it. */
  flatWeights: Float32Array;
  share: Share;
}

export type GradientWorker = Thread<GradientJob, Gradient<Float32Array>> & Thread<{ stacks: Arrays }, Arrays>;

/** A smaller share doesn't pay back a thread's fixed time for a batch. */
const LEAST_TOKENS_EACH = 512;
const TOKENS_IN_A_SENTENCE = 12;

/** The number that was given or recorded, or else the one that suits the options on this machine. */
export function workersFor(
  given: Partial<TrainOptions>,
  controls: { resume?: boolean; overwrite?: boolean },
  most = usualThreadCount(),
): number {
  const options = settleOptions(checkOptions(given), controls);
  if (given.workers !== undefined || (controls.resume && holdsRun(options.outputDir))) return options.workers;
  const { batchSize, tokensPerBatch, gradientAccumulationSteps } = options;
  const tokens = (batchSize ? batchSize * TOKENS_IN_A_SENTENCE : tokensPerBatch) * gradientAccumulationSteps;
  return Math.min(Math.max(1, Math.floor(tokens / LEAST_TOKENS_EACH)), most);
}

/** What a worker does with a job. */
export function gradientWork(
  slots: TrainingSlots,
  { config, options, frozen, chances }: GradientSetup,
): (job: GradientJob | { stacks: Arrays }) => object {
  const { differentiate } = createDifferentiator(
    slots,
    config,
    options,
    frozen && toTensors(frozen),
    chances,
  );
  const shapes = learnedShapes(config, options);
  return (job) => {
    if ("stacks" in job) return orthogonalizeShare(job.stacks, options.precision);
    const { flatWeights, share } = job;
    let end = 0;
    const weights: NamedTensors = {};
    for (const [name, shape] of Object.entries(shapes))
      weights[name] = tf.tensor(flatWeights.subarray(end, (end += tf.util.sizeFromShape(shape))), shape);
    const { loss, gradient } = differentiate(weights, share);
    const values = copyInto(flatWeights, gradient);
    tf.dispose([weights, gradient]);
    return { loss, gradient: values };
  };
}
