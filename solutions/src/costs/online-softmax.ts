import { tf, type Tensor } from "mtlab";

/** All that must be kept of some keys, for each query. The result of attention is `mixed` over `total`. */
export type Summary = {
  /** [B, H, T, 1] */
  highest: Tensor;
  /** [B, H, T, 1] */
  total: Tensor;
  /** [B, H, T, W] */
  mixed: Tensor;
};

/** The summary of scores [B, H, T, S] and their values [B, H, S, W]. */
export function summarizeScores(scores: Tensor, values: Tensor): Summary {
  // BEGIN SOLUTION
  const highest = scores.max(-1, true);
  const exponentials = scores.sub(highest).exp();
  return { highest, total: exponentials.sum(-1, true), mixed: tf.matMul(exponentials, values) };
  // END SOLUTION
}

/** What `summarizeScores` would give for the keys of both summaries together. */
export function mergeSummaries(first: Summary, second: Summary): Summary {
  // BEGIN SOLUTION
  const highest = tf.maximum(first.highest, second.highest);
  // exp(score − highest) = exp(score − old highest) × exp(old highest − highest)
  const firstFactor = first.highest.sub(highest).exp();
  const secondFactor = second.highest.sub(highest).exp();
  return {
    highest,
    total: first.total.mul(firstFactor).add(second.total.mul(secondFactor)),
    mixed: first.mixed.mul(firstFactor).add(second.mixed.mul(secondFactor)),
  };
  // END SOLUTION
}
