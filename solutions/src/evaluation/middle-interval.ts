/** The lowest and highest value that remain when a fortieth of them, rounded down, is dropped at each end. */
export function middleInterval(values: number[]): [low: number, high: number] {
  // BEGIN SOLUTION
  const sorted = [...values].sort((a, b) => a - b);
  const tail = Math.floor(values.length / 40);
  return [sorted[tail], sorted[values.length - 1 - tail]];
  // END SOLUTION
}
