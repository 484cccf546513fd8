import { at, probesOf, randomIds, randomInteger, tensorOf, upTo, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./masks")>();

export const exercise: Exercise = {
  title: "Padding and causal masks",
  points: 2,
  probes: [
    probe({
      name: "paddingMask",
      cases: (random) => [
        { about: "two short sentences", input: { ids: randomIds(random, [3, 1], 20) } },
        { about: "a sentence with no padding", input: { ids: randomIds(random, [4], 20) } },
        {
          about: "a sentence that holds the start, unknown and end tokens",
          input: { ids: tensorOf([1, 6], ([, s]) => [1, 9, 3, 2, 0, 0][s], "int32") },
        },
        {
          about: "a batch of five sentences",
          input: { ids: randomIds(random, [7, ...upTo(4).map(() => randomInteger(random, 1, 6))], 500) },
        },
      ],
      run: ({ paddingMask }, { ids }) => paddingMask(ids),
    }),
    probe({
      name: "causalMask",
      cases: (random) =>
        [2, 1, 3, randomInteger(random, 5, 12)].map((length) => ({
          about: `length ${length}`,
          input: { length },
        })),
      run: ({ causalMask }, { length }) => causalMask(length),
      properties: [
        {
          broken: "A position may look at a later one.",
          holds: ({ input: { length }, output }) =>
            upTo(length).every((query) =>
              upTo(length).every((key) => key <= query || !at(output, [query, key])),
            ),
        },
        {
          broken: "A position may not look at itself.",
          holds: ({ input: { length }, output }) => upTo(length).every((t) => at(output, [t, t])),
        },
      ],
    }),
  ],
};
