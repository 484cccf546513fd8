import { tf, type Tensor } from "mtlab";
import { probesOf, randomInteger, randomTensor, type Exercise } from "mtlab/authoring";
import { lossOf, randomBowl } from "./cases.probe";

const probe = probesOf<typeof import("./minimize")>();

export const exercise: Exercise = {
  title: "Many steps, and no leak",
  points: 2,
  probes: [
    probe({
      name: "minimize",
      cases: (random) =>
        [1, 2, randomInteger(random, 4, 7)].map((steps) => ({
          about: steps === 1 ? "one step" : `${steps} steps`,
          input: {
            start: randomTensor(random, [3]),
            rate: randomInteger(random, 5, 15) / 100,
            steps,
            bowl: randomBowl(random, [3]),
          },
        })),
      run: ({ minimize }, { bowl, start, rate, steps }) => minimize(lossOf(bowl), start, rate, steps),
      forbidLeaks: true,
    }),
    probe({
      name: "minimize",
      cases: (random) => [
        {
          about: "a long run, compared with a short one",
          input: { start: randomTensor(random, [2]), bowl: randomBowl(random, [2]) },
        },
      ],
      run: ({ minimize }, { bowl, start }) => {
        const mostTensors = (steps: number): number => {
          const before = tf.memory().numTensors;
          let most = 0;
          const watched = (weights: Tensor): Tensor => {
            most = Math.max(most, tf.memory().numTensors - before);
            return lossOf(bowl)(weights);
          };
          tf.dispose(minimize(watched, start, 0.1, steps));
          return most;
        };
        return { memoryStaysFlat: mostTensors(8) <= mostTensors(3) };
      },
      forbidLeaks: true,
    }),
  ],
};
