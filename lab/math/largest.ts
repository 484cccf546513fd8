/** The indices of the `count` largest values, largest first; on a tie, the lower index first. One pass. */
export function largest(values: ArrayLike<number>, count: number): number[] {
  const best: number[] = [];
  if (count < 1) return best;
  let floor = -Infinity;
  for (let index = 0; index < values.length; index++) {
    // Nearly every value is too small, so this loop is where a beam search spends its time.
    if (best.length >= count) while (index < values.length && values[index] <= floor) index++;
    if (index === values.length) break;
    const value = values[index];
    let place = Math.min(best.length, count - 1);
    for (; place > 0 && values[best[place - 1]] < value; place--) best[place] = best[place - 1];
    best[place] = index;
    floor = values[best[best.length - 1]];
  }
  return best;
}
