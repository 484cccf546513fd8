import type { PairScore, Random } from "mtlab";
import { probesOf, randomInteger, shuffled, type Case, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./forgetting")>();

/** Each sentence is given as its number of tokens, and the log-probability that each of them loses. */
function draw(
  random: Random,
  about: string,
  sentences: number[][],
): Case<Record<"before" | "after", PairScore[]>> {
  const before = sentences.map(([tokens]) => ({
    logProb: -randomInteger(random, 3 * tokens, 9 * tokens) / 4,
    tokens,
    firstChoices: 1,
  }));
  const after = before.map((score, i) => ({
    ...score,
    logProb: score.logProb - score.tokens * sentences[i][1],
  }));
  return { about, input: { before, after } };
}

export const exercise: Exercise = {
  title: "What was forgotten",
  points: 2,
  probes: [
    probe({
      name: "forgetting",
      cases: (random) => [
        draw(random, "one sentence", [[4, 0.5]]),
        draw(random, "a long sentence that lost more in all, and a short one that lost more for each token", [
          [12, 0.25],
          [2, 1],
        ]),
        draw(
          random,
          "sentences that gained, lost and stayed",
          shuffled(
            [
              [3, -0.5],
              [5, 0],
              [7, 0.75],
              [2, 1.25],
              [9, 0.5],
            ],
            random,
          ),
        ),
        draw(
          random,
          "twelve sentences",
          shuffled([...Array(12).keys()], random).map((i) => [randomInteger(random, 2, 20), (i - 2) / 8]),
        ),
        draw(random, "a model that forgot nothing", [
          [6, -0.25],
          [3, 0],
        ]),
      ],
      run: ({ forgetting }, { before, after }) => forgetting(before, after),
    }),
  ],
};
