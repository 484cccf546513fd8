import { probesOf, type Exercise } from "mtlab/authoring";
import { FINISHED_TOKENIZERS, mapOf, randomWord } from "../subwords/cases.probe";
import { randomFrequencies, randomLogProbs } from "./cases.probe";

const probe = probesOf<typeof import("./removal-cost")>();

export const exercise: Exercise = {
  title: "What a piece is worth",
  points: 2,
  forbidden: FINISHED_TOKENIZERS,
  probes: [
    probe({
      name: "removalCost",
      cases: (random) => {
        const small = (): Map<string, number> => mapOf({ o: -2, u: -3, s: -1, ou: -3.5, us: -6 });
        const piece = randomWord(random, 2, 2);
        return [
          {
            about: "one word that uses the piece",
            input: { piece: "ou", frequencies: mapOf({ ou: 1 }), logProbs: small() },
          },
          {
            about: "words that occur several times",
            input: { piece: "ou", frequencies: mapOf({ sous: 4, ou: 2, os: 5 }), logProbs: small() },
          },
          {
            about: "a piece that no best cut uses",
            input: { piece: "us", frequencies: mapOf({ sous: 3 }), logProbs: small() },
          },
          {
            about: "a piece that a word can't do without",
            input: { piece: "s", frequencies: mapOf({ os: 2 }), logProbs: small() },
          },
          {
            about: "several words",
            input: {
              piece,
              frequencies: randomFrequencies(random).set(piece + randomWord(random, 1, 3), 2),
              logProbs: randomLogProbs(random).set(piece, -0.5),
            },
          },
        ];
      },
      run: ({ removalCost }, { piece, frequencies, logProbs }) => removalCost(piece, frequencies, logProbs),
      properties: [
        {
          broken: "The cost is negative, but no word can get a better cut from fewer pieces.",
          holds: ({ output }) => !(output < 0),
        },
      ],
    }),
  ],
};
