import { BOS, EOS, UNK } from "mtlab";
import { at, probesOf, randomInteger, upTo, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./shift-targets")>();

export const exercise: Exercise = {
  title: "Shifted targets",
  points: 2,
  probes: [
    probe({
      name: "shiftTargets",
      cases: (random) =>
        [
          { about: "one translation", lengths: [3] },
          { about: "a short translation and a long one", lengths: [1, 4] },
          { about: "a batch with an empty translation", lengths: [2, randomInteger(random, 5, 9), 0, 3] },
        ].map(({ about, lengths }) => ({
          about,
          input: {
            translations: lengths.map((length) => upTo(length).map(() => randomInteger(random, UNK, 99))),
          },
        })),
      run: ({ shiftTargets }, { translations }) => shiftTargets(translations),
      properties: [
        {
          broken:
            "A row of `target` doesn't begin with `BOS`, so the first token has nothing to be predicted from.",
          holds: ({ input, output }) => input.translations.every((_, b) => at(output.target, [b, 0]) === BOS),
        },
        {
          broken:
            "A translation's labels don't have `EOS` right after its last token, so the model won't learn when to stop.",
          holds: ({ input, output }) =>
            input.translations.every((ids, b) => at(output.labels, [b, ids.length]) === EOS),
        },
      ],
    }),
  ],
};
