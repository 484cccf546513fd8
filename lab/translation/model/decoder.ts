// Wraps `decodeStep` and its cache as the `Decoder` that a search drives, and owns the tensors.
import { tf, type Tensor } from "../../tensor";
import { readBriefly } from "../../tensor/loops/machine";
import { sourceTensor } from "./batch";
import { assignRows, pickRows } from "./cache-rows";
import { ownLayersOf, searchSlots, type Slots } from "./slots";
import type { Cache, Decoder, Model } from "./types";

/** The most tokens, `EOS` included, in the translation of a source of this many pieces. */
function lengthLimit(sourceLength: number, isT5OrLlama: boolean): number {
  // The vocabularies of T5 and Llama are mostly English, so other languages take many more pieces.
  return (isT5OrLlama ? 3 : 2) * sourceLength + 10;
}

const tensorsOf = ({ self, cross, sourceMask }: Cache): Tensor[] => [
  sourceMask,
  ...[...self, ...cross].flatMap(({ keys, values }) => [keys, values]),
];

/** A decoder for these sources: ids with no `EOS`. Dispose of it after the search. */
export function createDecoder(
  slots: Pick<Slots, "startCache" | "decodeStep">,
  model: Model,
  sources: number[][],
): Decoder & { dispose(): void } {
  const own = ownLayersOf(model, slots);
  const layers = own ?? searchSlots(slots);
  const everySentence = sources.map((_, sentence) => sentence);
  /** The row of the cache that holds each of the search's rows, and the sentence in each row of the cache. */
  let cacheRows = everySentence;
  let sentenceOfRow = everySentence;
  let start: Cache | undefined;
  let cache: Cache | undefined;

  /** Runs `make`, and frees every tensor that it made but those of the cache that it gives. */
  const tidyCache = (make: () => Cache): Cache => {
    let made!: Cache;
    tf.tidy(() => tensorsOf((made = make())).forEach(tf.keep));
    return made;
  };
  const moveTo = (next: Cache | undefined): void => {
    const needed = new Set([start, next].flatMap((kept) => (kept ? tensorsOf(kept) : [])));
    if (cache) tf.dispose(tensorsOf(cache).filter((tensor) => !needed.has(tensor)));
    cache = next;
  };
  const current = (): Cache =>
    cache ?? (start ??= tidyCache(() => layers.startCache(model, sourceTensor(sources))));
  function inCacheOrder(values: number[]): number[] {
    const ordered = values.slice();
    cacheRows.forEach((row, i) => (ordered[row] = values[i]));
    return ordered;
  }

  return {
    maxLengths: sources.map((source) => lengthLimit(source.length, own !== undefined)),
    step(tokens) {
      if (tokens.length !== sentenceOfRow.length) {
        throw new Error(
          `decoder.step got ${tokens.length} tokens for ${sentenceOfRow.length} rows. ` +
            "Give one token for each row, and call decoder.select whenever the rows change.",
        );
      }
      if (tokens.length === 0) return [];
      const before = current();
      const fed = inCacheOrder(tokens);
      let all!: Float32Array;
      moveTo(
        tidyCache(() => {
          const result = layers.decodeStep(model, tf.tensor1d(fed, "int32"), before);
          all = own ? result.logProbs.dataSync<"float32">() : readBriefly(result.logProbs);
          return result.cache;
        }),
      );
      const size = all.length / tokens.length;
      return cacheRows.map((row) => all.subarray(row * size, (row + 1) * size));
    },
    select(rows) {
      const wrong = rows.find((row) => sentenceOfRow[row] === undefined);
      if (wrong !== undefined) {
        throw new Error(
          `decoder.select got row ${wrong}, and the rows are the whole numbers below ${sentenceOfRow.length}.`,
        );
      }
      const before = sentenceOfRow;
      const parents = rows.map((row) => cacheRows[row]);
      cacheRows = assignRows(parents, before);
      const picks = inCacheOrder(parents);
      sentenceOfRow = picks.map((row) => before[row]);
      if (picks.length === 0 || tf.util.arraysEqual(picks, [...before.keys()])) return;
      const old = current();
      moveTo(tidyCache(() => pickRows(old, picks, before, new Set(tensorsOf(start as Cache)))));
    },
    restart() {
      moveTo(undefined);
      cacheRows = sentenceOfRow = everySentence;
    },
    dispose() {
      moveTo(undefined);
      if (start) tf.dispose(tensorsOf(start));
    },
  };
}
