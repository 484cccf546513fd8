import { probesOf, randomInteger, shuffled, upTo, type Exercise } from "mtlab/authoring";
import { wordsOf } from "./cases.probe";
import { onFrame, type Row } from "./frames.probe";

const probe = probesOf<typeof import("./filter-pairs")>();

export const exercise: Exercise = {
  title: "Filtering",
  points: 2,
  probes: [
    probe({
      name: "keepPlausible",
      cases: (random) => {
        const row = (sourceWords: number, targetWords: number): Row => ({
          source: wordsOf(random, "source", sourceWords),
          target: wordsOf(random, "target", targetWords),
          sourceWords,
          targetWords,
        });
        // A good pair stands last, so that no frame ends up empty and every dropped row leaves a gap in the index.
        const drawn = (about: string, rows: Row[], maxWords = 6, maxRatio = 2) => ({
          about,
          input: { rows: [...rows, row(2, 2)].map((it, line) => ({ ...it, line })), maxWords, maxRatio },
        });
        const limit = randomInteger(random, 8, 10);
        const mixed = upTo(6).map(() => row(randomInteger(random, 0, 11), randomInteger(random, 0, 11)));
        return [
          drawn("pairs that are all good", [row(2, 3), row(1, 1)]),
          drawn("a pair with an empty side", [row(2, 0), row(0, 1)]),
          drawn("a pair with no word on either side", [{ ...row(0, 0), source: " " }]),
          drawn("a pair that is not translated", [{ ...row(1, 1), source: "Merci.", target: "Merci." }]),
          drawn("a source that is too long", [row(7, 6)]),
          drawn("a target that is too long", [row(6, 7)]),
          drawn("a pair of exactly maxWords", [row(6, 6)]),
          drawn("a source far longer than its target", [row(5, 2)]),
          drawn("a target far longer than its source", [row(2, 5)]),
          drawn("pairs of exactly maxRatio", [row(4, 2), row(1, 2)]),
          drawn(
            "a mixed frame, with other limits",
            shuffled([...mixed, row(limit, limit), row(4, 7), row(6, 4)], random),
            limit,
            1.5,
          ),
        ];
      },
      run: ({ keepPlausible }, { rows, maxWords, maxRatio }) =>
        onFrame(rows, (frame) => keepPlausible(frame, maxWords, maxRatio)),
      properties: [
        {
          broken: "The rows that remain are not numbered 0, 1, 2 and so on.",
          holds: ({ output }) => output.index.every((label, place) => label === place),
        },
      ],
    }),
  ],
};
