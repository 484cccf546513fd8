import { tf, type Tensor } from "mtlab";

/** The gradient of `table` [V, D], for y = tf.gather(table, ids). `ids` is [B, T], and `dy` is [B, T, D]. */
export function embeddingBackward(table: Tensor, ids: Tensor, dy: Tensor): Tensor {
  // BEGIN SOLUTION
  const [vocabSize, width] = table.shape;
  const choices = tf.oneHot(ids.flatten(), vocabSize).toFloat(); // [B × T, V]
  return choices.matMul(dy.reshape([-1, width]), true, false);
  // END SOLUTION
}
