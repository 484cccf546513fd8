import { PAD, tf, type Tensor } from "mtlab";

/** The gradient of the scores, given `y`, their softmax over the last axis. */
export function softmaxBackward(y: Tensor, dy: Tensor): Tensor {
  // BEGIN SOLUTION
  const expected = dy.mul(y).sum(-1, true);
  return y.mul(dy.sub(expected));
  // END SOLUTION
}

/** The gradient of `logits` [B, T, V], for the mean cross-entropy of the real `labels` [B, T]. `dy` is a scalar. */
export function crossEntropyBackward(logits: Tensor, labels: Tensor, dy: Tensor): Tensor {
  // BEGIN SOLUTION
  const isReal = labels.notEqual(PAD).toFloat().expandDims(-1); // [B, T, 1]
  const share = isReal.div(isReal.sum());
  const wanted = tf.oneHot(labels, logits.shape[2] as number).toFloat();
  return tf.softmax(logits).sub(wanted).mul(share).mul(dy);
  // END SOLUTION
}
