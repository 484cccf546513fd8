import type { Random } from "mtlab";
import { probesOf, randomInteger, randomTensor, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./heads")>();

function sizes(
  random: Random,
): { about: string; batch: number; heads: number; length: number; headWidth: number }[] {
  return [
    { about: "one head", batch: 1, heads: 1, length: 3, headWidth: 2 },
    { about: "two heads", batch: 1, heads: 2, length: 3, headWidth: 4 },
    { about: "a single position", batch: 3, heads: 4, length: 1, headWidth: 2 },
    {
      about: "a batch with three heads",
      batch: 2,
      heads: 3,
      length: randomInteger(random, 5, 7),
      headWidth: 4,
    },
  ];
}

export const exercise: Exercise = {
  title: "Splitting and merging heads",
  points: 2,
  probes: [
    probe({
      name: "splitHeads",
      cases: (random) =>
        sizes(random).map(({ about, batch, heads, length, headWidth }) => ({
          about,
          input: { x: randomTensor(random, [batch, length, heads * headWidth]), heads },
        })),
      run: ({ splitHeads }, { x, heads }) => splitHeads(x, heads),
    }),
    probe({
      name: "mergeHeads",
      cases: (random) =>
        sizes(random).map(({ about, batch, heads, length, headWidth }) => ({
          about,
          input: { x: randomTensor(random, [batch, heads, length, headWidth]) },
        })),
      run: ({ mergeHeads }, { x }) => mergeHeads(x),
    }),
  ],
};
