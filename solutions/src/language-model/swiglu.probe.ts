import { tf, type GatedWeights, type Random } from "mtlab";
import {
  probesOf,
  randomDense,
  randomTensor,
  type Case,
  type Exercise,
  type TensorData,
} from "mtlab/authoring";
import type { AsData } from "./cases.probe";

const probe = probesOf<typeof import("./swiglu")>();

function draw(
  random: Random,
  about: string,
  shape: number[],
  hidden: number,
): Case<{ x: TensorData; weights: AsData<GatedWeights> }> {
  const gate = randomDense(random, shape[2], hidden);
  const expand = randomDense(random, shape[2], hidden);
  return {
    about,
    input: {
      x: randomTensor(random, shape),
      weights: { gate, expand, contract: randomDense(random, hidden, shape[2]) },
    },
  };
}

export const exercise: Exercise = {
  title: "SwiGLU",
  points: 2,
  probes: [
    probe({
      name: "swiGlu",
      cases: (random) => [draw(random, "one token", [1, 1, 3], 4), draw(random, "a batch", [2, 3, 4], 7)],
      run: ({ swiGlu }, { x, weights }) => swiGlu(x, weights),
    }),
    probe({
      name: "swiGlu",
      cases: (random) => [draw(random, "its gradient with respect to x", [1, 2, 3], 4)],
      run: ({ swiGlu }, { x, weights }) => tf.grad((given) => swiGlu(given, weights).sum())(x),
    }),
  ],
};
