import { probesOf, upTo, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./offset-share")>();

export const exercise: Exercise = {
  title: "Where a head looks",
  points: 2,
  probes: [
    probe({
      name: "offsetShare",
      cases: (random) => {
        const mapOf = ([queries, keys]: number[], isCausal: boolean): number[][] =>
          upTo(queries).map((query) => {
            const row = upTo(keys).map((key) => (isCausal && key > query ? 0 : 0.1 + random()));
            const total = row.reduce((sum, weight) => sum + weight);
            return row.map((weight) => Math.round((1000 * weight) / total) / 1000);
          });
        const of = (about: string, offset: number, shapes: number[][], isCausal = false) => ({
          about,
          input: { maps: shapes.map((shape) => mapOf(shape, isCausal)), offset },
        });
        const withZero = of("a weight of exactly 0", 0, [[3, 3]]);
        withZero.input.maps[0][1] = [0.5, 0, 0.5];
        return [
          of("each token itself", 0, [[2, 2]]),
          of("the token before", -1, [[3, 3]], true),
          of("the token after", 1, [[3, 3]]),
          of("sentences of different lengths", -1, [
            [2, 2],
            [5, 5],
          ]),
          of("more keys than queries", 1, [[2, 4]]),
          of("more queries than keys", 0, [[4, 2]]),
          withZero,
          of("sentences that are too short for the offset", 3, [[2, 2]]),
        ];
      },
      run: ({ offsetShare }, { maps, offset }) => offsetShare(maps, offset),
    }),
  ],
};
