import { probesOf, type Exercise } from "mtlab/authoring";
import { drawNamed, ONE_MATRIX, SMALL_MODEL } from "./cases.probe";

const probe = probesOf<typeof import("./blend-weights")>();

export const exercise: Exercise = {
  title: "Between two models",
  points: 1,
  probes: [
    probe({
      name: "blendWeights",
      cases: (random) =>
        [
          { about: "one matrix, a quarter of the way", shapes: ONE_MATRIX, share: 0.25 },
          {
            about: "two matrices of one shape, listed in another order",
            shapes: { a: [2, 2], b: [2, 2] },
            share: 0.6,
          },
          { about: "a small model", shapes: SMALL_MODEL, share: 0.9 },
          { about: "a share of 0", shapes: ONE_MATRIX, share: 0 },
        ].map(({ about, shapes, share }) => {
          const before = drawNamed(random, shapes);
          const after = drawNamed(random, shapes);
          return {
            about,
            input: { before, after: "a" in after ? { b: after.b, a: after.a } : after, share },
          };
        }),
      run: ({ blendWeights }, { before, after, share }) => blendWeights(before, after, share),
    }),
  ],
};
