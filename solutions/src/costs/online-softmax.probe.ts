import type { Random } from "mtlab";
import { mapTensor, probesOf, randomTensor, tensorOf, type Exercise, type TensorData } from "mtlab/authoring";

const probe = probesOf<typeof import("./online-softmax")>();

function drawScores(random: Random, shape: number[], around = 0): Record<"scores" | "values", TensorData> {
  const [batch, heads, , keys] = shape;
  return {
    scores: mapTensor(randomTensor(random, shape), (score) => score + around),
    values: randomTensor(random, [batch, heads, keys, 2]),
  };
}

/** `around` gives each query's highest score, to within 1. */
function drawSummary(
  random: Random,
  leading: number[],
  around: number[],
): Record<"highest" | "total" | "mixed", TensorData> {
  const shape = [...leading, around.length];
  return {
    highest: tensorOf([...shape, 1], ([, , query]) => around[query] + Math.round(8 * random()) / 8),
    total: tensorOf([...shape, 1], () => 1.25 + Math.round(200 * random()) / 100),
    mixed: randomTensor(random, [...shape, 2]),
  };
}

export const exercise: Exercise = {
  title: "Online softmax",
  points: 3,
  probes: [
    probe({
      name: "summarizeScores",
      cases: (random) => [
        { about: "one query and three keys", input: drawScores(random, [1, 1, 1, 3]) },
        { about: "a batch with several heads and queries", input: drawScores(random, [2, 3, 4, 5]) },
        { about: "scores of about 200", input: drawScores(random, [1, 1, 3, 4], 200) },
        { about: "scores of about −200", input: drawScores(random, [1, 1, 3, 4], -200) },
      ],
      run: ({ summarizeScores }, { scores, values }) => summarizeScores(scores, values),
    }),
    probe({
      name: "mergeSummaries",
      cases: (random) =>
        [
          { about: "a second block with a higher score", leading: [1, 1], first: [0], second: [2] },
          { about: "a second block with lower scores", leading: [1, 1], first: [3], second: [1] },
          {
            about: "queries that differ in which is higher",
            leading: [2, 2],
            first: [0, 2, -3],
            second: [2, 0, -1],
          },
          { about: "scores far from 0", leading: [1, 1], first: [200, -200, 0], second: [202, -202, 300] },
        ].map(({ about, leading, first, second }) => ({
          about,
          input: { first: drawSummary(random, leading, first), second: drawSummary(random, leading, second) },
        })),
      run: ({ mergeSummaries }, { first, second }) => mergeSummaries(first, second),
    }),
  ],
};
