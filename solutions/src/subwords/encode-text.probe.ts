import { probesOf, shuffled, SPECIAL_TOKENS, type Exercise } from "mtlab/authoring";
import { FINISHED_TOKENIZERS, LETTERS, mergesOf, randomMerges, randomWord, several } from "./cases.probe";

const probe = probesOf<typeof import("./encode-text")>();

export const exercise: Exercise = {
  title: "From text to ids",
  points: 2,
  forbidden: FINISHED_TOKENIZERS,
  probes: [
    probe({
      name: "encodeText",
      cases: (random) =>
        [
          { about: "one word", text: "an", merges: mergesOf("a n") },
          { about: "two words", text: "en as", merges: mergesOf("▁ e", "▁e n") },
          { about: "a character that the vocabulary lacks", text: "anse ânes", merges: mergesOf("e s") },
          {
            about: "a merge that would cross the end of a word",
            text: "sens.",
            merges: mergesOf("s .", "e n"),
          },
          {
            about: "a sentence",
            text: several(random, 3, 6, () => randomWord(random, 2, 6)).join(" "),
            merges: randomMerges(random, 8),
          },
        ].map(({ about, text, merges }) => {
          const pieces = ["▁", ".", ...LETTERS, ...merges.map((merge) => merge.join(""))];
          return {
            about,
            input: { text, merges, vocabulary: [...SPECIAL_TOKENS, ...shuffled(pieces, random)] },
          };
        }),
      run: ({ encodeText }, { text, merges, vocabulary }) => encodeText(text, merges, vocabulary),
    }),
  ],
};
