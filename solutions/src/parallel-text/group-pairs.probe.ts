import { probesOf, randomInteger, type Exercise } from "mtlab/authoring";
import { chainedPairs, pairsOf } from "./cases.probe";

const probe = probesOf<typeof import("./group-pairs")>();

export const exercise: Exercise = {
  title: "Grouping pairs",
  points: 3,
  probes: [
    probe({
      name: "groupPairs",
      cases: (random) => {
        const drawn = (about: string, ...lines: string[]) => ({ about, input: { pairs: pairsOf(...lines) } });
        return [
          drawn("pairs that share nothing", "Oui. = Yes.", "Non. = No."),
          drawn("two pairs with one source", "Salut. = Hi.", "Salut ! = Bye.", "Oui. = Yes."),
          drawn("a chain of three", "a = A", "a = B", "b = B"),
          drawn("two groups that a later pair joins", "a = A", "b = B", "a = B"),
          drawn("a chain of five, out of order", "a = A", "c = C", "b = C", "b = B", "a = B"),
          {
            about: "several chains, shuffled",
            input: { pairs: chainedPairs(random, [randomInteger(random, 6, 9), 4, 2, 1, 1]) },
          },
        ];
      },
      run: ({ groupPairs }, { pairs }) => groupPairs(pairs),
      properties: [
        {
          broken:
            "A group's number should be the index of its first pair, which therefore carries its own index.",
          holds: ({ output }) => output.every((group, index) => group <= index && output[group] === group),
        },
      ],
    }),
  ],
};
