import { tf } from "mtlab";
import { mapTensor, probesOf, randomTensor, tensorOf, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./rms-norm")>();

export const exercise: Exercise = {
  title: "RMSNorm",
  points: 2,
  probes: [
    probe({
      name: "rmsNorm",
      cases: (random) =>
        [
          {
            about: "one token, with gain 1",
            x: randomTensor(random, [1, 1, 4], 2),
            gain: tensorOf([4], () => 1),
          },
          { about: "as many tokens as columns", x: randomTensor(random, [1, 3, 3], 2) },
          { about: "a batch", x: randomTensor(random, [2, 3, 5], 2) },
          {
            about: "numbers so small that ε matters",
            x: mapTensor(randomTensor(random, [1, 2, 4]), (value) => value / 20),
            epsilon: 0.01,
          },
          { about: "a token that is all zeros", x: tensorOf([1, 1, 4], () => 0) },
        ].map(({ about, x, gain = randomTensor(random, [x.shape[2]]), epsilon = 1e-5 }) => ({
          about,
          input: { x, gain, epsilon },
        })),
      run: ({ rmsNorm }, { x, gain, epsilon }) => rmsNorm(x, gain, epsilon),
    }),
    probe({
      name: "rmsNorm",
      cases: (random) => [
        {
          about: "its gradient with respect to x",
          input: { x: randomTensor(random, [1, 2, 5], 2), gain: randomTensor(random, [5]) },
        },
      ],
      run: ({ rmsNorm }, { x, gain }) => tf.grad((given) => rmsNorm(given, gain, 1e-5).square().sum())(x),
    }),
  ],
};
