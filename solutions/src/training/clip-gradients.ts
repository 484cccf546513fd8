import { tf, type Tensor } from "mtlab";

/** The length of the one long vector that all these tensors' numbers make together. */
export function gradientNorm(gradients: Tensor[]): number {
  // BEGIN SOLUTION
  const squares = gradients.map((gradient) => gradient.square().sum());
  return Math.sqrt(tf.addN(squares).dataSync()[0]);
  // END SOLUTION
}

/** The gradients, all scaled by one factor so that their norm is `maxNorm`, if it was greater. */
export function clipGradients(gradients: Tensor[], maxNorm: number): Tensor[] {
  // BEGIN SOLUTION
  const norm = gradientNorm(gradients);
  if (norm <= maxNorm) return gradients;
  return gradients.map((gradient) => gradient.mul(maxNorm / norm));
  // END SOLUTION
}
