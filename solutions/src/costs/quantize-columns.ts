import { tf, type Tensor } from "mtlab";

/** A matrix [In, Out] → whole numbers [In, Out] and a scale for each column, [Out], whose product is close to it. */
export function quantizeColumns(matrix: Tensor, bits: number): { levels: Tensor; scales: Tensor } {
  // BEGIN SOLUTION
  const highestLevel = 2 ** (bits - 1) - 1;
  const scales = matrix.abs().max(0).div(highestLevel);
  const divisors = tf.where(scales.equal(0), tf.onesLike(scales), scales);
  return { levels: matrix.div(divisors).round(), scales };
  // END SOLUTION
}
