import { probesOf, randomInteger, type Exercise } from "mtlab/authoring";
import { FINISHED_TOKENIZERS, pick, several } from "./cases.probe";

const probe = probesOf<typeof import("./count-pairs")>();

const word = (pieces: string, count: number): { pieces: string[]; count: number } => ({
  pieces: pieces.split(" "),
  count,
});

export const exercise: Exercise = {
  title: "Counting pairs",
  points: 2,
  forbidden: FINISHED_TOKENIZERS,
  probes: [
    probe({
      name: "countPairs",
      cases: (random) => [
        { about: "one word that occurs once", input: { words: [word("r a t s", 1)] } },
        { about: "a word that occurs three times", input: { words: [word("ch at s", 3)] } },
        { about: "two words with a pair in common", input: { words: [word("r a t", 2), word("a t e", 5)] } },
        { about: "a pair that occurs twice in a word", input: { words: [word("p a p a", 2)] } },
        {
          about: "pairs that overlap, and a word of one piece",
          input: { words: [word("z z z", 1), word("le", 4)] },
        },
        {
          about: "many words",
          input: {
            words: several(random, 5, 8, () => ({
              pieces: several(random, 1, 6, () => pick(random, ["a", "n", "an", "na"])),
              count: randomInteger(random, 1, 9),
            })),
          },
        },
      ],
      run: ({ countPairs }, { words }) => countPairs(words),
      properties: [
        {
          broken:
            "The counts add up to the wrong total. A word of n pieces holds n − 1 pairs, each time that it occurs.",
          holds: ({ input, output }) =>
            [...output.values()].reduce((sum, count) => sum + count, 0) ===
            input.words.reduce((sum, { pieces, count }) => sum + (pieces.length - 1) * count, 0),
        },
      ],
    }),
  ],
};
