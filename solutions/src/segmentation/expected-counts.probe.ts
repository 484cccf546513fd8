import { probesOf, type Exercise } from "mtlab/authoring";
import { FINISHED_TOKENIZERS, mapOf } from "../subwords/cases.probe";
import { randomFrequencies, randomLogProbs } from "./cases.probe";

const probe = probesOf<typeof import("./expected-counts")>();

export const exercise: Exercise = {
  title: "Expectation and maximization",
  points: 3,
  forbidden: FINISHED_TOKENIZERS,
  probes: [
    probe({
      name: "expectedCounts",
      cases: (random) => {
        const logProbs = mapOf({ o: -1, u: -1.5, ou: -2 });
        return [
          { about: "one word with two cuts", input: { frequencies: mapOf({ ou: 1 }), logProbs } },
          { about: "a word that occurs ten times", input: { frequencies: mapOf({ ou: 10 }), logProbs } },
          {
            about: "a piece used twice in a cut, and pieces that are never used",
            input: { frequencies: mapOf({ oo: 3 }), logProbs },
          },
          {
            about: "several words",
            input: { frequencies: randomFrequencies(random), logProbs: randomLogProbs(random) },
          },
        ];
      },
      run: ({ expectedCounts }, { frequencies, logProbs }) => expectedCounts(frequencies, logProbs),
      properties: [
        {
          broken:
            "The counted pieces should hold exactly as many letters as the corpus, however its words are shared among their cuts.",
          holds: ({ input, output, same }) => {
            const letters = (counts: Map<string, number>): number =>
              [...counts].reduce((sum, [text, count]) => sum + text.length * count, 0);
            return same(letters(output), letters(input.frequencies));
          },
        },
      ],
    }),
    probe({
      name: "toLogProbs",
      cases: (random) => [
        { about: "two pieces", input: { counts: mapOf({ a: 1, b: 3 }) } },
        { about: "a piece with the count 0", input: { counts: mapOf({ a: 0.5, b: 0, ab: 2 }) } },
        { about: "several pieces", input: { counts: randomFrequencies(random) } },
      ],
      run: ({ toLogProbs }, { counts }) => toLogProbs(counts),
      properties: [
        {
          broken: "The probabilities don't add up to 1.",
          holds: ({ output, same }) =>
            same(
              [...output.values()].reduce((sum, logProb) => sum + Math.exp(logProb), 0),
              1,
            ),
        },
      ],
    }),
  ],
};
