import { tf, type Tensor } from "mtlab";

/** One operation, as it was recorded. */
export interface TapeEntry {
  inputs: Tensor[];
  output: Tensor;
  /** The gradient of `output` → this operation's part of the gradient of each of `inputs`, in their order. */
  backward(dy: Tensor): Tensor[];
}

/** The gradient of the scalar `loss` with respect to each of `wanted`. The tape's oldest entry comes first. */
export function walkTape(tape: TapeEntry[], loss: Tensor, wanted: Tensor[]): Tensor[] {
  // BEGIN SOLUTION
  const gradients = new Map([[loss, tf.onesLike(loss)]]);
  for (const { inputs, output, backward } of [...tape].reverse()) {
    const dy = gradients.get(output);
    if (!dy) continue; // the loss doesn't depend on it
    backward(dy).forEach((part, i) => {
      const earlier = gradients.get(inputs[i]);
      gradients.set(inputs[i], earlier ? earlier.add(part) : part);
    });
  }
  return wanted.map((x) => gradients.get(x) ?? tf.zerosLike(x));
  // END SOLUTION
}
