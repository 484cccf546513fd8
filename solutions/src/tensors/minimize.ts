import { tf, type Tensor } from "mtlab";
import { descend } from "./descend";

/** The weights after `steps` steps from `start`. It leaves no other tensor behind, and `start` stays alive. */
export function minimize(
  loss: (weights: Tensor) => Tensor,
  start: Tensor,
  rate: number,
  steps: number,
): Tensor {
  // BEGIN SOLUTION
  let weights = start.clone(); // ours to dispose, unlike `start`
  for (let step = 0; step < steps; step++) {
    const next = tf.tidy(() => descend(loss, weights, rate));
    weights.dispose();
    weights = next;
  }
  return weights;
  // END SOLUTION
}
