import { probesOf, randomInteger, upTo, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./batch-by-length")>();

export const exercise: Exercise = {
  title: "Batches by length",
  points: 3,
  probes: [
    probe({
      name: "batchByLength",
      cases: (random) => {
        const drawn = (about: string, lengths: number[], maxCells: number) => ({
          about,
          input: { lengths, maxCells },
        });
        return [
          drawn("sentences that fit in one batch", [3, 1, 2], 20),
          drawn("two batches", [5, 2, 4, 2], 11),
          drawn("a batch that is exactly full", [3, 3, 3], 6),
          drawn("a sentence that would widen its batch too much", [1, 1, 4], 8),
          drawn("lengths of one and two digits", [10, 9, 2], 19),
          drawn("sentences that are each over the limit", [9, 7], 5),
          drawn("no sentences", [], 10),
          drawn(
            "twenty sentences",
            upTo(20).map(() => randomInteger(random, 1, 14)),
            randomInteger(random, 25, 40),
          ),
        ];
      },
      run: ({ batchByLength }, { lengths, maxCells }) => batchByLength(lengths, maxCells),
      properties: [
        {
          broken: "Each sentence's index should be in exactly one batch.",
          holds: ({ input, output, same }) =>
            same(
              output.flat().sort((a, b) => a - b),
              upTo(input.lengths.length),
            ),
        },
        { broken: "A batch is empty.", holds: ({ output }) => output.every((batch) => batch.length > 0) },
        {
          broken: "A batch of several sentences has more than maxCells cells once it is padded.",
          holds: ({ input: { lengths, maxCells }, output }) =>
            output.every(
              (batch) =>
                batch.length === 1 || batch.every((index) => batch.length * lengths[index] <= maxCells),
            ),
        },
      ],
    }),
  ],
};
