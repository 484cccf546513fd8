import type { Validation } from "../../translation/train/validate";

/** One line of `metrics.jsonl`: the mean of the steps since the last line, or a validation. */
export interface Metrics extends Partial<Validation> {
  version: 1;
  step: number;
  epoch: number;
  /** Spent on training so far. */
  seconds: number;
  /** Milliseconds since 1970. */
  time: number;
  loss?: number;
  learningRate?: number;
  gradientNorm?: number;
  tokensPerSecond?: number;
}
