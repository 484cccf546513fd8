/** What a training run cost, in operations, and the validation loss that it reached. */
export interface Outcome {
  cost: number;
  loss: number;
}

/** The runs that no other run beats, from the cheapest up. */
export function costFrontier(runs: Outcome[]): Outcome[] {
  // BEGIN SOLUTION
  const frontier: Outcome[] = [];
  for (const run of [...runs].sort((a, b) => a.cost - b.cost || a.loss - b.loss)) {
    const bestSoFar = frontier.at(-1)?.loss ?? Infinity;
    if (run.loss < bestSoFar) frontier.push(run);
  }
  return frontier;
  // END SOLUTION
}
