import { type Pair, type Random } from "mtlab";
import { groupPairs } from "./group-pairs";

/** Holds out about `testShare` of the groups. Each of those gives the test set its first pair only. */
export function splitByGroup(
  pairs: Pair[],
  testShare: number,
  random: Random,
): { train: Pair[]; test: Pair[] } {
  // BEGIN SOLUTION
  const groups = groupPairs(pairs);
  const heldOut = new Set([...new Set(groups)].filter(() => random() < testShare));
  return {
    train: pairs.filter((_, index) => !heldOut.has(groups[index])),
    test: pairs.filter((_, index) => heldOut.has(index)),
  };
  // END SOLUTION
}
