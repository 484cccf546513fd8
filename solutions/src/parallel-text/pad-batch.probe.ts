import { probesOf, randomInteger, upTo, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./pad-batch")>();

export const exercise: Exercise = {
  title: "Padding",
  points: 2,
  probes: [
    probe({
      name: "padBatch",
      cases: (random) =>
        [[3, 1], [2, 2], [1, 4, 2], [3], [2, 11, randomInteger(random, 3, 9), 1]].map((lengths) => ({
          about: `${lengths.length === 1 ? "one sentence of length" : "sentences of lengths"} ${lengths.join(", ")}`,
          input: { rows: lengths.map((length) => upTo(length).map(() => randomInteger(random, 4, 99))) },
        })),
      run: ({ padBatch }, { rows }) => padBatch(rows),
    }),
    probe({
      name: "paddingShare",
      cases: (random) => [
        { about: "one batch", input: { batches: [[3, 1]] } },
        { about: "a batch with no padding", input: { batches: [[4, 4, 4]] } },
        {
          about: "a small batch and a large one",
          input: {
            batches: [
              [1, 2],
              [9, 10, 8],
            ],
          },
        },
        {
          about: "four batches",
          input: { batches: [2, 5, 1, 3].map((size) => upTo(size).map(() => randomInteger(random, 1, 30))) },
        },
      ],
      run: ({ paddingShare }, { batches }) => paddingShare(batches),
    }),
  ],
};
