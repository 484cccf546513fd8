import { tf, type Tensor } from "mtlab";

/** Measures the gradient of `f` at `x`, by moving one number at a time by `h` to either side. */
export function measureGradient(f: (x: Tensor) => number, x: Tensor, h: number): Tensor {
  // BEGIN SOLUTION
  const values = Array.from(x.dataSync());
  const moved = (place: number, by: number): number => {
    const changed = values.map((value, i) => (i === place ? value + by : value));
    return f(tf.tensor(changed, x.shape));
  };
  const slopes = values.map((_, place) => (moved(place, h) - moved(place, -h)) / (2 * h));
  return tf.tensor(slopes, x.shape);
  // END SOLUTION
}

/** How far `dx` is from what the backward rule of `forward` should give at `x` for `dy`: from 0 to 1. */
export function ruleError(
  forward: (x: Tensor) => Tensor,
  x: Tensor,
  dy: Tensor,
  dx: Tensor,
  h: number,
): number {
  // BEGIN SOLUTION
  const loss = (given: Tensor): number => forward(given).mul(dy).sum().dataSync()[0];
  const measured = measureGradient(loss, x, h);
  const length = (vector: Tensor): number => Math.sqrt(vector.square().sum().dataSync()[0]);
  const both = length(dx) + length(measured);
  return both === 0 ? 0 : length(dx.sub(measured)) / both;
  // END SOLUTION
}
