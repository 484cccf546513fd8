import { PAD, tf, type Tensor } from "mtlab";

/** Ids: `source` is [B, S], and the other two are [B, T]. */
export interface Batch {
  source: Tensor;
  target: Tensor;
  labels: Tensor;
}

/**
 * The mean loss over all the real labels of `batches`, and its gradient for each of `weights`.
 * `lossOf` gives the mean over one batch's real labels.
 */
export function accumulateGradients(
  lossOf: (batch: Batch) => Tensor,
  weights: Tensor[],
  batches: Batch[],
): { loss: number; gradients: Tensor[] } {
  // BEGIN SOLUTION
  const counts = batches.map(({ labels }) => labels.notEqual(PAD).sum().dataSync()[0]);
  const total = counts.reduce((sum, count) => sum + count);
  let loss = 0;
  let gradients = weights.map((weight) => tf.zerosLike(weight));
  batches.forEach((batch, b) => {
    const share = counts[b] / total;
    const { value, grads } = tf.valueAndGrads(() => lossOf(batch))(weights);
    loss += share * value.dataSync()[0];
    gradients = gradients.map((sum, i) => sum.add(grads[i].mul(share)));
  });
  return { loss, gradients };
  // END SOLUTION
}
