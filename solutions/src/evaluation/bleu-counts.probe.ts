import { probesOf, randomInteger, upTo, type Exercise } from "mtlab/authoring";
import { nearMiss, randomCounts } from "./cases.probe";

const probe = probesOf<typeof import("./bleu-counts")>();

export const exercise: Exercise = {
  title: "BLEU's ten counts",
  points: 2,
  forbidden: ["corpusBleu"],
  probes: [
    probe({
      name: "sentenceCounts",
      cases: (random) => [
        ...[
          ["a sentence with no punctuation", "the old cat sleeps here", "the old cat sleeps over there"],
          ["punctuation", "Yes, it is late.", "Yes, it is too late!"],
          ["a difference of case", "the bus is late", "The bus is late"],
          ["a hypothesis of two words", "thank you", "thank you very much"],
          ["an empty hypothesis", "", "good night"],
        ].map(([about, hypothesis, reference]) => ({ about, input: { hypothesis, reference } })),
        {
          about: "a long sentence",
          input: nearMiss(random, randomInteger(random, 11, 14), randomInteger(random, 7, 10)),
        },
      ],
      run: ({ sentenceCounts }, { hypothesis, reference }) => sentenceCounts(hypothesis, reference),
    }),
    probe({
      name: "addCounts",
      cases: (random) =>
        [2, 1, randomInteger(random, 3, 5)].map((count) => ({
          about: count === 1 ? "one sentence" : `${count} sentences`,
          input: {
            sentences: upTo(count).map(() =>
              randomCounts(random, randomInteger(random, 8, 12), randomInteger(random, 13, 16)),
            ),
          },
        })),
      run: ({ addCounts }, { sentences }) => addCounts(sentences),
    }),
  ],
};
