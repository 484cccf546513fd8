import { probesOf, randomInteger, randomTensor, type Exercise } from "mtlab/authoring";
import { lossOf, randomBowl } from "./cases.probe";

const probe = probesOf<typeof import("./descend")>();

export const exercise: Exercise = {
  title: "A step downhill",
  points: 1,
  probes: [
    probe({
      name: "descend",
      cases: (random) =>
        [[1], [3], [2, randomInteger(random, 3, 5)]].map((shape, i) => ({
          about: `weights of shape [${shape.join(", ")}], on a loss shaped like a bowl`,
          input: {
            weights: randomTensor(random, shape),
            rate: [0.1, 0.25, 0.4][i],
            bowl: randomBowl(random, shape),
          },
        })),
      run: ({ descend }, { bowl, weights, rate }) => descend(lossOf(bowl), weights, rate),
    }),
  ],
};
