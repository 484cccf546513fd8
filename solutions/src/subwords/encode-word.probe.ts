import { probesOf, type Exercise } from "mtlab/authoring";
import { FINISHED_TOKENIZERS, mergesOf, randomMerges, randomWord } from "./cases.probe";

const probe = probesOf<typeof import("./encode-word")>();

export const exercise: Exercise = {
  title: "Cutting a new word",
  points: 2,
  forbidden: FINISHED_TOKENIZERS,
  probes: [
    probe({
      name: "encodeWord",
      cases: (random) => [
        { about: "no merges", input: { word: "eau", merges: mergesOf() } },
        { about: "a merge that builds on another", input: { word: "lent", merges: mergesOf("e n", "en t") } },
        { about: "a merge that doesn't apply", input: { word: "mer", merges: mergesOf("o u", "e r") } },
        {
          about: "two merges that want the same letter",
          input: { word: "les", merges: mergesOf("e s", "l e") },
        },
        {
          about: "a long piece that the merges never reach",
          input: { word: "ont", merges: mergesOf("o n", "n t", "o nt") },
        },
        {
          about: "two rival merges, the left one learned first",
          input: { word: "les", merges: mergesOf("l e", "e s") },
        },
        { about: "a merge that applies twice", input: { word: "bonbon", merges: mergesOf("o n", "b on") } },
        { about: "a word with an emoji", input: { word: "▁🙂", merges: mergesOf("o n") } },
        ...[8, 14].map((count) => ({
          about: "a long word and many merges",
          input: { word: randomWord(random, 12, 20), merges: randomMerges(random, count) },
        })),
      ],
      run: ({ encodeWord }, { word, merges }) => encodeWord(word, merges),
      properties: [
        {
          broken: "The pieces don't spell the word.",
          holds: ({ input, output }) => output.join("") === input.word,
        },
      ],
    }),
  ],
};
