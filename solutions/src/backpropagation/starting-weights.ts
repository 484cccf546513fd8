import { tf, type Random, type Tensor } from "mtlab";

/** A random matrix [inputs, outputs], for a layer whose output should have the mean square of its input. */
export function startingWeights(inputs: number, outputs: number, hasRelu: boolean, random: Random): Tensor {
  // BEGIN SOLUTION
  const variance = (hasRelu ? 2 : 1) / inputs;
  const limit = Math.sqrt(3 * variance); // uniform from −limit to limit has the variance limit² / 3
  const values = Array.from({ length: inputs * outputs }, () => (2 * random() - 1) * limit);
  return tf.tensor(values, [inputs, outputs]);
  // END SOLUTION
}
