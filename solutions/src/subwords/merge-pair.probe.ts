import { probesOf, type Exercise } from "mtlab/authoring";
import { FINISHED_TOKENIZERS, mergesOf, pick, several } from "./cases.probe";

const probe = probesOf<typeof import("./merge-pair")>();

export const exercise: Exercise = {
  title: "Merging a pair",
  points: 2,
  forbidden: FINISHED_TOKENIZERS,
  probes: [
    probe({
      name: "mergePair",
      cases: (random) =>
        [
          ["a pair in the middle", "r a t s", "a t"],
          ["a pair that occurs twice", "p a p a", "p a"],
          ["the same two pieces the other way round", "t a s", "a t"],
          ["pairs that overlap", "z z z", "z z"],
          ["longer pieces that end and start with the pair's letters", "ra ts", "a t"],
          ["the same letters, cut in another place", "c hat ch at", "ch at"],
          ["a word of one piece", "a", "a t"],
          ...["a n", "a a", "an a"].map((key) => [
            "a long word",
            several(random, 10, 16, () => pick(random, ["a", "a", "n", "an"])).join(" "),
            key,
          ]),
        ].map(([about, pieces, key]) => ({
          about,
          input: { pieces: pieces.split(" "), merge: mergesOf(key)[0] },
        })),
      run: ({ mergePair }, { pieces, merge }) => mergePair(pieces, merge),
      properties: [
        {
          broken:
            "The pieces no longer spell the word. A merge removes a cut, and neither adds nor loses a letter.",
          holds: ({ input, output }) => output.join("") === input.pieces.join(""),
        },
      ],
    }),
  ],
};
