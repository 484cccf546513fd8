import { probesOf, type Exercise } from "mtlab/authoring";
import { chainedPairs, pairsOf } from "./cases.probe";

const probe = probesOf<typeof import("./find-leaks")>();

export const exercise: Exercise = {
  title: "Finding leaks",
  points: 2,
  probes: [
    probe({
      name: "leakingPairs",
      cases: (random) => {
        const drawn = (about: string, train: string[], test: string[]) => ({
          about,
          input: { train: pairsOf(...train), test: pairsOf(...test) },
        });
        const mixed = chainedPairs(random, [4, 3, 2, 1, 1, 1]);
        return [
          drawn("a pair that is in both sets", ["Oui. = Yes."], ["Non. = No.", "Oui. = Yes."]),
          drawn("a shared source", ["Salut. = Hi."], ["Salut. = Bye."]),
          drawn("a shared target", ["Salut. = Hi."], ["Coucou. = Hi."]),
          drawn("a difference of case", ["Salut. = Hi."], ["salut. = Bye."]),
          drawn("a difference of punctuation", ["Salut. = Hi."], ["Salut! = Bye."]),
          drawn("a sentence in two spellings", ["Salut ! = Hi!"], ["salut = bye", "coucou = hi"]),
          drawn("a source that looks like a training target", ["Douleur. = Pain."], ["Pain. = Bread."]),
          drawn(
            "a pair that leaks through two training pairs",
            ["Salut. = Bye.", "Coucou. = Hi."],
            ["Salut. = Hi."],
          ),
          { about: "twelve pairs", input: { train: mixed.slice(0, 7), test: mixed.slice(7) } },
        ];
      },
      run: ({ leakingPairs }, { train, test }) => leakingPairs(train, test),
    }),
  ],
};
