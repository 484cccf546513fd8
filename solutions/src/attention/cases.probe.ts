// The sizes and masks that this lesson's probes share, from the smallest up.
import type { Random } from "mtlab";
import { randomInteger, tensorOf, type TensorData } from "mtlab/authoring";

export interface Layout {
  about: string;
  batch: number;
  heads: number;
  queries: number;
  keys: number;
  headWidth: number;
  mask?: TensorData;
}

// Each row of these masks hides something. A row that an inverted mask hid completely would give
// results that depend on how the student masks, and the mistake could not be recognized.
export function paddingOf(lengths: number[], keys: number): TensorData {
  return tensorOf([lengths.length, 1, 1, keys], ([b, , , s]) => s < lengths[b], "bool");
}

export function layouts(random: Random): Layout[] {
  const keys = randomInteger(random, 6, 7);
  const past = tensorOf([3, 5], ([query, key]) => key <= query, "bool");
  return [
    { about: "one head and no mask", batch: 1, heads: 1, queries: 2, keys: 3, headWidth: 4 },
    { about: "two heads and no mask", batch: 1, heads: 2, queries: 3, keys: 4, headWidth: 5 },
    {
      about: "a padded sentence",
      batch: 1,
      heads: 2,
      queries: 3,
      keys: 3,
      headWidth: 4,
      mask: paddingOf([2], 3),
    },
    {
      about: "a mask that hides the future",
      batch: 1,
      heads: 2,
      queries: 3,
      keys: 5,
      headWidth: 4,
      mask: past,
    },
    {
      about: "a batch of two sentences of different lengths",
      ...{ batch: 2, heads: 3, queries: 5, keys, headWidth: 4 },
      mask: paddingOf([randomInteger(random, 2, 3), keys - 1], keys),
    },
  ];
}
