import { probesOf, randomInteger, type Exercise } from "mtlab/authoring";
import { randomWords } from "./cases.probe";

const probe = probesOf<typeof import("./ngram-matches")>();

export const exercise: Exercise = {
  title: "Matching n-grams",
  points: 2,
  forbidden: ["corpusBleu"],
  probes: [
    probe({
      name: "ngramCounts",
      cases: (random) => [
        { about: "single words", input: { words: ["the", "cat", "the"], n: 1 } },
        { about: "pairs of words", input: { words: ["no", "no", "no", "sir"], n: 2 } },
        { about: "exactly n words", input: { words: ["I", "am", "here"], n: 3 } },
        { about: "fewer than n words", input: { words: ["Yes", "."], n: 4 } },
        {
          about: "a longer sentence",
          input: { words: randomWords(random, randomInteger(random, 8, 12)), n: randomInteger(random, 2, 4) },
        },
      ],
      run: ({ ngramCounts }, { words, n }) => ngramCounts(words, n),
    }),
    probe({
      name: "clippedCount",
      cases: (random) => {
        const drawn = (about: string, hypothesis: string, reference: string, n: number) => ({
          about,
          input: { hypothesis: hypothesis.split(" "), reference: reference.split(" "), n },
        });
        return [
          drawn("words that don't repeat", "a black cat", "the black cat sleeps", 1),
          drawn("a word that the hypothesis has too often", "the the the the", "the cat saw the dog", 1),
          drawn("a word that the reference has more often", "the dog", "the cat saw the dog", 1),
          drawn("pairs of words", "he said no no no no", "no no no he said", 2),
          drawn("a hypothesis shorter than n", "a cat", "a cat sleeps", 3),
          ...[1, 2].map((n) => ({
            about: `long sentences, with n = ${n}`,
            input: { hypothesis: randomWords(random, 17), reference: randomWords(random, 20), n },
          })),
        ];
      },
      run: ({ clippedCount }, { hypothesis, reference, n }) => clippedCount(hypothesis, reference, n),
      properties: [
        {
          broken: "There are more matches than one of the two sentences has n-grams.",
          holds: ({ input: { hypothesis, reference, n }, output }) =>
            output <= Math.max(0, Math.min(hypothesis.length, reference.length) - n + 1),
        },
      ],
    }),
  ],
};
