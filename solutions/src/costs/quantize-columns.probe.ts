import type { Random } from "mtlab";
import {
  probesOf,
  randomInteger,
  tensorOf,
  type Case,
  type Exercise,
  type TensorData,
} from "mtlab/authoring";

const probe = probesOf<typeof import("./quantize-columns")>();

/** Each column has one of `extremes`, and its other weights are never near half-way between two levels. */
function draw(
  random: Random,
  about: string,
  rows: number,
  extremes: number[],
  bits: number,
): Case<{ matrix: TensorData; bits: number }> {
  const top = 2 ** (bits - 1) - 1;
  const drawn = extremes.map((extreme) => extreme * (1 + random()));
  const matrix = tensorOf([rows, extremes.length], ([row, column]) => {
    if (row === column % rows) return drawn[column];
    const level = randomInteger(random, 1, top - 1) + (random() < 0.5 ? 0.3 : -0.3);
    return ((row % 2 ? -level : level) * drawn[column]) / top;
  });
  return { about, input: { matrix, bits } };
}

export const exercise: Exercise = {
  title: "Weights as small whole numbers",
  points: 3,
  probes: [
    probe({
      name: "quantizeColumns",
      cases: (random) => [
        draw(random, "one column, in 8 bits", 4, [2], 8),
        draw(random, "a column whose weight of greatest size is negative", 5, [-3], 8),
        draw(random, "columns of very different sizes", 6, [40, -0.5, 3], 8),
        draw(random, "4 bits", 7, [-1, 5], 4),
        draw(random, "a column of zeros", 4, [1, 0, -2], 8),
      ],
      run: ({ quantizeColumns }, { matrix, bits }) => quantizeColumns(matrix, bits),
      tolerance: { absolute: 1e-7 },
    }),
  ],
};
