import { probesOf, randomInteger, upTo, type Exercise } from "mtlab/authoring";
import { wordsOf } from "./cases.probe";
import { onFrame } from "./frames.probe";

const probe = probesOf<typeof import("./measure-pairs")>();

export const exercise: Exercise = {
  title: "Measuring pairs",
  points: 2,
  probes: [
    probe({
      name: "wordCount",
      cases: (random) =>
        [
          ["a plain sentence", wordsOf(random, "source", randomInteger(random, 2, 9))],
          ["an apostrophe, a hyphen and a lone question mark", "L'été va-t-il déjà finir très tôt ?"],
          ["two spaces in a row", "Il  pleut."],
          ["spaces at both ends", " Il pleut. "],
          ["a tab and a no-break space", "Tu\tviens\u00a0?"],
          ["an empty sentence", ""],
          ["nothing but spaces", "   "],
        ].map(([about, sentence]) => ({ about, input: { sentence } })),
      run: ({ wordCount }, { sentence }) => wordCount(sentence),
    }),
    probe({
      name: "withLengths",
      cases: (random) => [
        { about: "one pair", input: { rows: [{ source: "Il pleut.", target: "It is raining." }] } },
        {
          about: "untidy pairs, with a column of line numbers",
          input: {
            rows: upTo(4).map((line) => ({
              line,
              source: ` ${wordsOf(random, "source", randomInteger(random, 1, 4))}`,
              target: wordsOf(random, "target", line * randomInteger(random, 1, 3)),
            })),
          },
        },
      ],
      run: ({ withLengths }, { rows }) => onFrame(rows, withLengths),
    }),
  ],
};
