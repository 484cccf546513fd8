import { tf, type Tensor } from "mtlab";

/** The weights after one step of gradient descent. */
export function descend(loss: (weights: Tensor) => Tensor, weights: Tensor, rate: number): Tensor {
  // BEGIN SOLUTION
  const gradient = tf.grad(loss)(weights);
  return weights.sub(gradient.mul(rate));
  // END SOLUTION
}
