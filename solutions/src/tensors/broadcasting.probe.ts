import { mapTensor, probesOf, randomTensor, type Exercise } from "mtlab/authoring";
import { batchCases } from "./cases.probe";

const probe = probesOf<typeof import("./broadcasting")>();

export const exercise: Exercise = {
  title: "Broadcasting",
  points: 2,
  probes: [
    probe({
      name: "weighTokens",
      cases: (random) =>
        batchCases(random).map(({ about, input: { x } }) => ({
          about,
          input: { x, weights: randomTensor(random, x.shape.slice(0, 2)) },
        })),
      run: ({ weighTokens }, { x, weights }) => weighTokens(x, weights),
    }),
    probe({
      name: "centerTokens",
      cases: batchCases,
      run: ({ centerTokens }, { x }) => centerTokens(x),
      properties: [
        {
          broken:
            "Adding the same amount to all of one token's numbers changed the result. Centering should undo that.",
          holds: async ({ input: { x }, output, run, same }) =>
            same(output, await run({ x: mapTensor(x, (value, [b, t]) => value + Number(b + t === 0)) })),
        },
      ],
    }),
  ],
};
