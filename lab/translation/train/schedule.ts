// The learning rate over a run. It follows the run's progress, so it fits a limit in minutes as well as one in steps.
import { countParameters, type Dimensions } from "../model/weights";
import type { TrainOptions } from "./options";

const DEFAULT_WARMUP_FRACTION = 0.1;

/** Kaplan et al. (2020) fitted this rate to the number of parameters outside the embeddings. */
export function autoRate(parameters: number): number {
  return 0.003239 - 0.0001395 * Math.log(parameters);
}

export function peakRate({ lr }: TrainOptions, config: Dimensions): number {
  return lr === "auto" ? autoRate(countParameters(config).outsideEmbeddings) : lr;
}

/**
 * The fraction of the peak rate to use in step number `step`, counted from 1.
 * `done` is the fraction of the run that lies before that step, and `next` the fraction once it is made.
 */
export function rateFactor(
  { schedule, numWarmupSteps }: Pick<TrainOptions, "schedule" | "numWarmupSteps">,
  step: number,
  { done, next }: { done: number; next: number },
): number {
  const warmups =
    numWarmupSteps === undefined ? next / DEFAULT_WARMUP_FRACTION : step / Math.max(numWarmupSteps, 1);
  if (warmups <= 1) return warmups;
  if (schedule === "constant") return 1;
  if (schedule === "noam") return 1 / Math.sqrt(warmups);
  const warmupFraction = numWarmupSteps === 0 ? 0 : next / warmups;
  return Math.min(1, (1 - done) / (1 - warmupFraction));
}
