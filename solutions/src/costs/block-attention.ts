import { tf, type Tensor } from "mtlab";
import { mergeSummaries, summarizeScores, type Summary } from "./online-softmax";

/** Queries [B, H, T, W], keys and values [B, H, S, W] → [B, H, T, W], without ever holding all T × S scores. */
export function blockAttention(
  queries: Tensor,
  keys: Tensor,
  values: Tensor,
  blockSize: number,
  causal: boolean,
): Tensor {
  // BEGIN SOLUTION
  const [, , queryCount, width] = queries.shape;
  const [, , keyCount] = keys.shape;
  const summaryFrom = (start: number): Summary => {
    const size = Math.min(blockSize, keyCount - start);
    const blockOf = (x: Tensor): Tensor => x.slice([0, 0, start, 0], [-1, -1, size, -1]);
    const scores = tf.matMul(queries, blockOf(keys), false, true).div(Math.sqrt(width)); // [B, H, T, size]
    if (!causal) return summarizeScores(scores, blockOf(values));
    const isFuture = tf.range(start, start + size).greater(tf.range(0, queryCount).expandDims(1)); // [T, size]
    return summarizeScores(scores.add(isFuture.toFloat().mul(-1e9)), blockOf(values));
  };
  let summary = tf.tidy(() => summaryFrom(0));
  for (let start = blockSize; start < keyCount; start += blockSize) {
    const before = summary;
    summary = tf.tidy(() => mergeSummaries(before, summaryFrom(start)));
    tf.dispose(before);
  }
  return summary.mixed.div(summary.total);
  // END SOLUTION
}
