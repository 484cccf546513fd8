import { PAD, tf, type Tensor } from "mtlab";

/** Which positions hold a real token: ids [B, S] → bool [B, 1, 1, S]. */
export function paddingMask(ids: Tensor): Tensor {
  // BEGIN SOLUTION
  const [batch, length] = ids.shape;
  return ids.notEqual(PAD).reshape([batch, 1, 1, length]);
  // END SOLUTION
}

/** Bool [T, T], true where the query (row) may look at the key (column): at itself and the past. */
export function causalMask(length: number): Tensor {
  // BEGIN SOLUTION
  const positions = tf.range(0, length, 1, "int32");
  const query = positions.reshape([length, 1]);
  const key = positions.reshape([1, length]);
  return key.lessEqual(query);
  // END SOLUTION
}
