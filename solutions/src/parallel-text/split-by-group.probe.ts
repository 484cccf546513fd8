import { probesOf, randomInteger, sentenceKey, upTo, type Exercise } from "mtlab/authoring";
import { chainedPairs, pairsOf } from "./cases.probe";

const probe = probesOf<typeof import("./split-by-group")>();

export const exercise: Exercise = {
  title: "A split with no leak",
  points: 2,
  probes: [
    probe({
      name: "splitByGroup",
      cases: (random) => {
        const drawn = (about: string, draws: number[], ...lines: string[]) => ({
          about: `${about}, where random() gives ${draws.join(", ")}`,
          input: { pairs: pairsOf(...lines), testShare: 0.3, draws },
        });
        return [
          drawn("three separate pairs", [0.9, 0.1, 0.5], "Oui. = Yes.", "Non. = No.", "Merci. = Thanks."),
          drawn("a held-out group of two", [0.1, 0.8], "Salut. = Hi.", "Salut. = Bye.", "Oui. = Yes."),
          drawn("a training group of two", [0.8, 0.1], "Salut. = Hi.", "Coucou. = Hi.", "Oui. = Yes."),
          drawn("a draw that equals testShare", [0.3, 0.2], "Oui. = Yes.", "Non. = No."),
          {
            about: "several chains, shuffled",
            input: {
              pairs: chainedPairs(random, [4, 3, 2, 2, 1, 1]),
              testShare: 0.5,
              draws: upTo(6).map(() => randomInteger(random, 0, 99) / 100),
            },
          },
        ];
      },
      run: ({ splitByGroup }, { pairs, testShare, draws }) => {
        let calls = 0;
        return splitByGroup(pairs, testShare, () => draws[calls++ % draws.length]);
      },
      properties: [
        {
          broken: "The split leaks: a test sentence is in the training set too.",
          holds: ({ output: { train, test } }) =>
            (["source", "target"] as const).every((side) =>
              test.every((pair) =>
                train.every((other) => sentenceKey(pair[side]) !== sentenceKey(other[side])),
              ),
            ),
        },
        {
          broken:
            "The same draws gave another split. All chance must come from the `random` that is passed in.",
          holds: async ({ input, output, run, same }) => same(output, await run(input)),
        },
      ],
    }),
  ],
};
