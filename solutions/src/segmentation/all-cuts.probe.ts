import { probesOf, type Exercise } from "mtlab/authoring";
import { FINISHED_TOKENIZERS, mapOf, pick, randomWord, several } from "../subwords/cases.probe";
import { randomLogProbs, wordCase } from "./cases.probe";

const probe = probesOf<typeof import("./all-cuts")>();

export const exercise: Exercise = {
  title: "Every cut, and its score",
  points: 2,
  forbidden: FINISHED_TOKENIZERS,
  probes: [
    probe({
      name: "cutScore",
      cases: (random) => {
        const small = mapOf({ re: -2, lit: -3.5 });
        const logProbs = randomLogProbs(random);
        return [
          { about: "one piece", input: { cut: ["re"], logProbs: small } },
          { about: "two pieces", input: { cut: ["re", "lit"], logProbs: small } },
          { about: "a piece that the vocabulary lacks", input: { cut: ["re", "x"], logProbs: small } },
          {
            about: "many pieces",
            input: { cut: several(random, 5, 9, () => pick(random, [...logProbs.keys()])), logProbs },
          },
        ];
      },
      run: ({ cutScore }, { cut, logProbs }) => cutScore(cut, logProbs),
    }),
    probe({
      name: "allCuts",
      cases: (random) => [
        wordCase("a word with two cuts", "ou", { o: -2, u: -3, ou: -4 }),
        wordCase("a long piece whose beginning is no piece", "relit", {
          re: -2,
          rel: -1,
          lit: -3,
          i: -4,
          t: -4,
        }),
        wordCase("a word that can't be spelled", "lax", { l: -2, a: -1, la: -2 }),
        wordCase("a word with five cuts", "zzzz", { z: -1, zz: -2 }),
        wordCase("the empty word", "", { a: -1 }),
        {
          about: "a longer word",
          input: { word: randomWord(random, 6, 7), logProbs: randomLogProbs(random) },
        },
      ],
      run: ({ allCuts }, { word, logProbs }) => allCuts(word, logProbs),
      // Any order is right.
      interpret: (cuts) => (Array.isArray(cuts) ? [...cuts].sort() : cuts),
      properties: [
        {
          broken: "A cut doesn't spell the word.",
          holds: ({ input, output }) => output.every((cut) => cut.join("") === input.word),
        },
      ],
    }),
  ],
};
