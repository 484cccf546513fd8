// A beam reorders its hypotheses at every step, and copying their cache would cost as much as some layers do.
// So the cache's rows lie in any order, a list says which is whose, and only those that must are moved.
import { tf, type Tensor } from "../../tensor";
import { takeRows } from "../../tensor/kernels/portable";
import type { Cache, KeysAndValues } from "./types";

/**
 * Gives each hypothesis a row, where `parents` are the rows that they continue. The first to continue a row stays in it.
 * The others get a row that is left over, if possible one of the same sentence, since that holds the right source.
 */
export function assignRows(parents: number[], sentenceOfRow: number[]): number[] {
  const free = new Set(parents.keys());
  function claimFirst(suits: (row: number) => boolean): number | undefined {
    for (const row of free) if (suits(row) && free.delete(row)) return row;
  }
  return parents
    .map((parent) => (free.delete(parent) ? parent : undefined))
    .map((row, i) => row ?? claimFirst((other) => sentenceOfRow[other] === sentenceOfRow[parents[i]]))
    .map((row) => row ?? (claimFirst(() => true) as number));
}

/** The cache whose row i is row `picks[i]` of this one. Its tensors are used up, except those that are `shared`. */
export function pickRows(cache: Cache, picks: number[], sentenceOfRow: number[], shared: Set<Tensor>): Cache {
  const pick = (x: Tensor, rows: number[]): Tensor =>
    shared.has(x) ? x.gather(tf.tensor1d(rows, "int32")) : takeRows(x, rows);
  const pickBoth = (layers: KeysAndValues[], rows: number[]): KeysAndValues[] =>
    layers.map(({ keys, values }) => ({ keys: pick(keys, rows), values: pick(values, rows) }));
  const sources = picks.map((from, row) => (sentenceOfRow[from] === sentenceOfRow[row] ? row : from));
  return {
    ...cache,
    self: pickBoth(cache.self, picks),
    cross: pickBoth(cache.cross, sources),
    sourceMask: pick(cache.sourceMask, sources),
  };
}
