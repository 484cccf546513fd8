import { probesOf, randomInteger, type Exercise } from "mtlab/authoring";
import { randomCounts } from "./cases.probe";

const probe = probesOf<typeof import("./bleu-score")>();

export const exercise: Exercise = {
  title: "From counts to a score",
  points: 2,
  forbidden: ["corpusBleu"],
  probes: [
    probe({
      name: "brevityPenalty",
      cases: (random) =>
        [
          [10, 10],
          [5, 10],
          [15, 10],
          [0, 4],
          [randomInteger(random, 60, 90), randomInteger(random, 91, 120)],
        ].map(([found, wanted]) => ({
          about: `${found} words against a reference of ${wanted}`,
          input: { hypothesisLength: found, referenceLength: wanted },
        })),
      run: ({ brevityPenalty }, { hypothesisLength, referenceLength }) =>
        brevityPenalty(hypothesisLength, referenceLength),
    }),
    probe({
      name: "bleuFromCounts",
      cases: (random) => {
        const drawn = (about: string, matches: number[], totals: number[]) => ({
          about,
          input: { matches, totals, hypothesisLength: totals[0], referenceLength: totals[0] },
        });
        return [
          drawn("a perfect translation", [5, 4, 3, 2], [5, 4, 3, 2]),
          { about: "a hypothesis as long as its reference", input: randomCounts(random, 10, 10) },
          { about: "a short hypothesis", input: randomCounts(random, 9, randomInteger(random, 12, 15)) },
          { about: "a long hypothesis", input: randomCounts(random, randomInteger(random, 14, 18), 11) },
          drawn("no matching 4-gram", [4, 2, 1, 0], [6, 5, 4, 3]),
          drawn("a hypothesis too short to have a 4-gram", [3, 2, 1, 0], [3, 2, 1, 0]),
        ];
      },
      run: ({ bleuFromCounts }, counts) => bleuFromCounts(counts),
      properties: [
        {
          broken:
            "BLEU must lie from 0 to 100. Each precision is at most 1, and so are their geometric mean and the brevity penalty.",
          holds: ({ output }) => output >= 0 && output < 100.001,
        },
      ],
    }),
  ],
};
