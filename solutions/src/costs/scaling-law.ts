import { type Outcome } from "./cost-frontier";

export interface ScalingLaw {
  floor: number;
  scale: number;
  exponent: number;
}

/** Given: the loss that a law expects for a cost. */
function lossAtCost({ floor, scale, exponent }: ScalingLaw, cost: number): number {
  return floor + scale * cost ** -exponent;
}

/** The law with this floor whose straight line fits the runs best. */
export function fitPowerLaw(runs: Outcome[], floor: number): ScalingLaw {
  // BEGIN SOLUTION
  const mean = (values: number[]): number => values.reduce((a, b) => a + b) / values.length;
  // log(loss − floor) = log(scale) − exponent × log(cost)
  const xs = runs.map(({ cost }) => Math.log(cost));
  const ys = runs.map(({ loss }) => Math.log(loss - floor));
  const covariance = mean(xs.map((x, i) => (x - mean(xs)) * (ys[i] - mean(ys))));
  const slope = covariance / mean(xs.map((x) => (x - mean(xs)) ** 2));
  return { floor, scale: Math.exp(mean(ys) - slope * mean(xs)), exponent: -slope };
  // END SOLUTION
}

/** Of the laws with these floors, the one that comes closest to the runs' losses. */
export function fitScalingLaw(runs: Outcome[], floors: number[]): ScalingLaw {
  // BEGIN SOLUTION
  const possible = floors.filter((floor) => runs.every(({ loss }) => floor < loss));
  const laws = possible.map((floor) => fitPowerLaw(runs, floor));
  const errors = laws.map((law) =>
    runs.reduce((sum, run) => sum + (lossAtCost(law, run.cost) - run.loss) ** 2, 0),
  );
  return laws[errors.indexOf(Math.min(...errors))];
  // END SOLUTION
}
