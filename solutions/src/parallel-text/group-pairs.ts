import { type Pair } from "mtlab";
import { matchKey } from "./find-leaks";

/** Given: for each pair, the indices of the other pairs that share its source or its target. */
function neighboursOf(pairs: Pair[]): number[][] {
  const keys = pairs.map(({ source, target }) => [
    `source ${matchKey(source)}`,
    `target ${matchKey(target)}`,
  ]);
  const holders = new Map<string, number[]>(keys.flat().map((key) => [key, []]));
  keys.forEach((own, index) => own.forEach((key) => holders.get(key)?.push(index)));
  return keys.map((own, index) =>
    [...new Set(own.flatMap((key) => holders.get(key) ?? []))].filter((other) => other !== index),
  );
}

/** For each pair, the lowest index in its group. */
export function groupPairs(pairs: Pair[]): number[] {
  const neighbours = neighboursOf(pairs);
  // BEGIN SOLUTION
  const groups = new Array<number>(pairs.length);
  for (const first of pairs.keys()) {
    const waiting = [first];
    while (waiting.length > 0) {
      const index = waiting.pop() as number;
      if (groups[index] !== undefined) continue;
      groups[index] = first;
      waiting.push(...neighbours[index]);
    }
  }
  return groups;
  // END SOLUTION
}
