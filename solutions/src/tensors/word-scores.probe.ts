import { probesOf, randomInteger, randomTensor, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./word-scores")>();

export const exercise: Exercise = {
  title: "Scoring every word",
  points: 1,
  probes: [
    probe({
      name: "wordScores",
      cases: (random) =>
        [
          [2, 4, 3],
          [2, 2, 2],
          [1, 3, 2],
          [randomInteger(random, 3, 4), randomInteger(random, 7, 9), randomInteger(random, 5, 6)],
        ].map(([length, size, width]) => ({
          about: `T = ${length}, V = ${size} and D = ${width}`,
          input: {
            states: randomTensor(random, [length, width]),
            words: randomTensor(random, [size, width]),
          },
        })),
      run: ({ wordScores }, { states, words }) => wordScores(states, words),
    }),
  ],
};
