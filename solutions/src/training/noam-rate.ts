/** The learning rate at `step`, counted from 1: it climbs for `warmup` steps, and then falls as 1/√step. */
export function noamRate(step: number, width: number, warmup: number): number {
  // BEGIN SOLUTION
  const climbing = step / warmup ** 1.5;
  const falling = 1 / Math.sqrt(step);
  return Math.min(climbing, falling) / Math.sqrt(width);
  // END SOLUTION
}
