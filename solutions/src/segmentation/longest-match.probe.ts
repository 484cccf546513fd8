import { probesOf, type Exercise } from "mtlab/authoring";
import { FINISHED_TOKENIZERS, LETTERS, randomWord, several } from "../subwords/cases.probe";

const probe = probesOf<typeof import("./longest-match")>();

export const exercise: Exercise = {
  title: "Longest match",
  points: 3,
  forbidden: FINISHED_TOKENIZERS,
  probes: [
    probe({
      name: "longestMatch",
      cases: (random) => {
        const pieces = (): string[] => [
          ...LETTERS,
          ...several(random, 10, 14, () => randomWord(random, 2, 3)),
        ];
        const draw = (): string[] => [
          "a longer word",
          randomWord(random, 9, 14),
          [...pieces(), ...pieces().map((piece) => "##" + piece)].join(" "),
        ];
        return [
          ["a word that is a token", "le", "l le ##e"],
          ["a word in two pieces", "chats", "c ch chat ##h ##a ##t ##s"],
          ["a token that exists only at the start of a word", "bonbon", "bon b ##b ##on"],
          ["a token that exists only inside a word", "ons", "##ons o ##n ##s"],
          ["a character that no token has", "lexa", "le ##a"],
          ["a longest match that leads to a dead end", "relit", "re rel ##lit"],
          draw(),
          draw(),
        ].map(([about, word, tokens]) => ({ about, input: { word, vocab: new Set(tokens.split(" ")) } }));
      },
      run: ({ longestMatch }, { word, vocab }) => longestMatch(word, vocab),
      properties: [
        {
          broken: "The result holds a token that is not in the vocabulary.",
          holds: ({ input, output }) => output.every((token) => token === "[UNK]" || input.vocab.has(token)),
        },
      ],
    }),
  ],
};
