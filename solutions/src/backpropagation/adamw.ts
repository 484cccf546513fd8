import { type Tensor } from "mtlab";

/** A weight, and the running means of its gradient and of that gradient's square. Both means start at 0. */
export interface AdamState {
  weight: Tensor;
  mean: Tensor;
  meanOfSquares: Tensor;
}

export interface AdamSettings {
  rate: number;
  beta1: number;
  beta2: number;
  epsilon: number;
  decay: number;
}

/** The state after update number `step`, counted from 1. */
export function adamWStep(
  state: AdamState,
  gradient: Tensor,
  step: number,
  settings: AdamSettings,
): AdamState {
  const { rate, beta1, beta2, epsilon, decay } = settings;
  // BEGIN SOLUTION
  const mean = state.mean.mul(beta1).add(gradient.mul(1 - beta1));
  const meanOfSquares = state.meanOfSquares.mul(beta2).add(gradient.square().mul(1 - beta2));
  const direction = mean.div(1 - beta1 ** step);
  const size = meanOfSquares.div(1 - beta2 ** step).sqrt();
  const move = direction.div(size.add(epsilon)).mul(rate);
  const weight = state.weight.mul(1 - rate * decay).sub(move);
  return { weight, mean, meanOfSquares };
  // END SOLUTION
}
