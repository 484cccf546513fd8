// Pairs of ids in typed arrays. As plain arrays, a million pairs would take five times the memory.
import type { IdPair } from "../translation/model/batch";
import type { Dataset } from "../translation/train/batches";

export interface PackedPairs extends Dataset {
  push(pair: IdPair): void;
}

const PAIRS_IN_A_BLOCK = 4096;

/** Holds ids below `vocabSize`. */
export function packPairs(vocabSize: number, first: IdPair[] = []): PackedPairs {
  const Ids = vocabSize <= 2 ** 16 ? Uint16Array : Uint32Array;
  /** In a block, each pair's source and then its target lie end to end. `ends` begins with a 0. */
  const blocks: { ids: Uint16Array | Uint32Array | number[]; ends: Uint32Array }[] = [];
  let length = 0;

  const blockOf = (index: number): (typeof blocks)[number] => blocks[Math.floor(index / PAIRS_IN_A_BLOCK)];
  const indexInBlock = (index: number, side: keyof IdPair): number =>
    2 * (index % PAIRS_IN_A_BLOCK) + (side === "target" ? 1 : 0);
  const idsOf = (index: number, side: keyof IdPair): number[] => {
    const { ids, ends } = blockOf(index);
    const place = indexInBlock(index, side);
    return Array.from(ids.slice(ends[place], ends[place + 1]));
  };

  const packed: PackedPairs = {
    get length() {
      return length;
    },
    push(pair) {
      if (length % PAIRS_IN_A_BLOCK === 0)
        blocks.push({ ids: [], ends: new Uint32Array(2 * PAIRS_IN_A_BLOCK + 1) });
      const block = blockOf(length);
      for (const side of ["source", "target"] as const)
        block.ends[indexInBlock(length, side) + 1] = (block.ids as number[]).push(...pair[side]);
      if (++length % PAIRS_IN_A_BLOCK === 0) block.ids = Ids.from(block.ids);
    },
    at: (index) => ({ source: idsOf(index, "source"), target: idsOf(index, "target") }),
    lengthOf(index, side) {
      const { ends } = blockOf(index);
      const place = indexInBlock(index, side);
      return ends[place + 1] - ends[place];
    },
  };
  first.forEach(packed.push);
  return packed;
}
