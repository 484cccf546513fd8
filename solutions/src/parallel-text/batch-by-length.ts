/** Batches of indices into `lengths`, shortest first. A padded batch has at most `maxCells` cells. */
export function batchByLength(lengths: number[], maxCells: number): number[][] {
  // BEGIN SOLUTION
  const order = [...lengths.keys()].sort((a, b) => lengths[a] - lengths[b]);
  const batches: number[][] = [];
  for (const index of order) {
    const last = batches[batches.length - 1];
    // In this order the newcomer is the longest, so it sets the width of the batch.
    if (last && (last.length + 1) * lengths[index] <= maxCells) last.push(index);
    else batches.push([index]);
  }
  return batches;
  // END SOLUTION
}
