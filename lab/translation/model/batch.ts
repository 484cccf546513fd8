// Sentences of ids → padded tensors, and batches that waste little on padding.
import { tf, type Tensor } from "../../tensor";
import { BOS, EOS, PAD } from "../../text/tokenizer/special";

/** A sentence and its translation as ids, with no `BOS` or `EOS`. */
export interface IdPair {
  source: number[];
  target: number[];
}

/** Rows of ids → [B, longest], filled up with `PAD` on the right. */
function padRows(rows: number[][]): Tensor {
  const length = rows.reduce((longest, row) => Math.max(longest, row.length), 0);
  const ids = new Int32Array(rows.length * length).fill(PAD);
  rows.forEach((row, i) => ids.set(row, i * length));
  return tf.tensor(ids, [rows.length, length], "int32");
}

/** What the encoder reads: each sentence and then `EOS`. */
export function sourceTensor(sources: number[][]): Tensor {
  return padRows(sources.map((source) => [...source, EOS]));
}

/** `target` is what the decoder reads, and `labels` is what it should say: the same, one position on. */
export function pairTensors(pairs: IdPair[]): { source: Tensor; target: Tensor; labels: Tensor } {
  return {
    source: sourceTensor(pairs.map((pair) => pair.source)),
    target: padRows(pairs.map((pair) => [BOS, ...pair.target])),
    labels: padRows(pairs.map((pair) => [...pair.target, EOS])),
  };
}

/** How many tokens the model predicts for these pairs, each `EOS` included. */
export function countLabels(pairs: IdPair[]): number {
  return pairs.reduce((count, pair) => count + pair.target.length + 1, 0);
}

/** The most that a batch holds. Tokens are counted with their padding. */
export interface BatchLimit {
  tokens?: number;
  sentences?: number;
}

/** Cuts `items` into batches, in order. An item that is past the limit by itself gets a batch of its own. */
export function cutIntoBatches<T>(items: T[], lengthOf: (item: T) => number, limit: BatchLimit): T[][] {
  const { tokens = Infinity, sentences = Infinity } = limit;
  const batches: T[][] = [];
  let longest = 0;
  for (const item of items) {
    const batch = batches.at(-1);
    longest = Math.max(longest, lengthOf(item));
    if (batch && batch.length < sentences && (batch.length + 1) * longest <= tokens) {
      batch.push(item);
    } else {
      batches.push([item]);
      longest = lengthOf(item);
    }
  }
  return batches;
}

/** Batches of pairs of like length. Pairs of equal lengths keep their order, so shuffle them first to vary it. */
export function batchByLength<T>(
  pairs: T[],
  lengthOf: (pair: T, side: keyof IdPair) => number,
  limit: BatchLimit,
): T[][] {
  const longerBy = (a: T, b: T, side: keyof IdPair): number => lengthOf(a, side) - lengthOf(b, side);
  const sorted = pairs.toSorted((a, b) => longerBy(a, b, "target") || longerBy(a, b, "source"));
  const longerSide = (pair: T): number => Math.max(lengthOf(pair, "source"), lengthOf(pair, "target")) + 1;
  return cutIntoBatches(sorted, longerSide, limit);
}

export function batchPairs(pairs: IdPair[], limit: BatchLimit): IdPair[][] {
  return batchByLength(pairs, (pair, side) => pair[side].length, limit);
}
