import { tf, type Tensor } from "mtlab";

/**
 * Row p of the result, [T, D], encodes position p. Columns 2i and 2i + 1 hold the sine and the cosine of
 * p / 10000^(2i / D). D is even.
 */
export function positionalEncoding(length: number, width: number): Tensor {
  // BEGIN SOLUTION
  const positions = tf.range(0, length).reshape([length, 1]);
  const divisors = tf.pow(10000, tf.range(0, width, 2).div(width)); // [D/2]
  const angles = positions.div(divisors); // [T, D/2]
  return tf
    .stack([angles.sin(), angles.cos()], 2) // [T, D/2, 2]
    .reshape([length, width]);
  // END SOLUTION
}
