// Divides a step's batches among threads, so that each has about as much work.
import type { IdPair } from "../../translation/model/batch";
import type { Shard } from "../../translation/train/gradient";

/** A target token costs more than a source token: it passes through more layers, and is scored against every piece. */
const costOf = ({ source, target }: IdPair): number => source.length + 1 + 3 * (target.length + 1);
const totalCost = (pairs: IdPair[]): number => pairs.reduce((sum, pair) => sum + costOf(pair), 0);

/** Splits a batch into `count` parts of about equal cost. A part may be empty. */
function splitBatch(batch: IdPair[], count: number): IdPair[][] {
  const total = totalCost(batch);
  const parts = Array.from({ length: count }, (): IdPair[] => []);
  let before = 0;
  for (const pair of batch) {
    parts[Math.floor((count * before) / total)].push(pair);
    before += costOf(pair);
  }
  return parts;
}

/** Makes at most `count` shards. Batches stay whole as far as they divide evenly, and the rest are split by sentence. */
export function splitShard({ batches, labelCount, seeds }: Shard, count: number): Shard[] {
  const whole = batches.length - (batches.length % count);
  const parts = [
    ...batches.slice(0, whole),
    ...batches.slice(whole).flatMap((batch) => splitBatch(batch, count)),
  ];
  // The largest part that is left goes to the shard with the least work so far.
  const loads = Array<number>(count).fill(0);
  const ownerOf = new Map<IdPair[], number>();
  for (const part of parts.toSorted((a, b) => totalCost(b) - totalCost(a))) {
    const lightest = loads.indexOf(Math.min(...loads));
    ownerOf.set(part, lightest);
    loads[lightest] += totalCost(part);
  }
  return loads
    .map((_, index) => ({
      batches: parts.filter((part) => ownerOf.get(part) === index && part.length > 0),
      labelCount,
      seeds: index === 0 ? seeds : [...seeds, index],
    }))
    .filter((shard) => shard.batches.length > 0);
}
