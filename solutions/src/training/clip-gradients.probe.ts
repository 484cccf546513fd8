import type { Random } from "mtlab";
import {
  mapTensor,
  probesOf,
  randomInteger,
  randomTensor,
  type Case,
  type Exercise,
  type TensorData,
} from "mtlab/authoring";

const probe = probesOf<typeof import("./clip-gradients")>();

type Input = { gradients: TensorData[]; maxNorm: number };

/** With values of size 1 to 2, the norm of n numbers lies between √n and 2√n, whatever the seed. */
function cases(random: Random): Case<Input>[] {
  const draw = (about: string, shapes: number[][], maxNorm: number): Case<Input> => {
    const size = (value: number): number => (Math.sign(value) * randomInteger(random, 100, 200)) / 100;
    return {
      about,
      input: { gradients: shapes.map((shape) => mapTensor(randomTensor(random, shape), size)), maxNorm },
    };
  };
  const zeros = [[2], [1, 3]].map((shape) => mapTensor(randomTensor(random, shape), () => 0));
  return [
    draw("one gradient and a limit of 1", [[3]], 1),
    draw("two gradients, too long together", [[2], [2, 3]], 2.5),
    draw("two gradients within the limit", [[2], [2, 3]], 6),
    draw("several gradients and a limit below 1", [[4], [3, randomInteger(random, 5, 7)], [2, 1, 3]], 0.5),
    { about: "gradients that are all 0", input: { gradients: zeros, maxNorm: 1 } },
  ];
}

export const exercise: Exercise = {
  title: "Clipping the gradient",
  points: 2,
  probes: [
    probe({
      name: "gradientNorm",
      cases: (random) =>
        [
          { about: "one vector", shapes: [[2]] },
          { about: "a vector and a matrix", shapes: [[3], [2, 4]] },
          { about: "three tensors", shapes: [[5], [3, randomInteger(random, 6, 8)], [2, 1, 4]] },
        ].map(({ about, shapes }) => ({
          about,
          input: { gradients: shapes.map((shape) => randomTensor(random, shape)) },
        })),
      run: ({ gradientNorm }, { gradients }) => gradientNorm(gradients),
    }),
    probe({
      name: "clipGradients",
      cases,
      run: ({ clipGradients }, { gradients, maxNorm }) => clipGradients(gradients, maxNorm),
      properties: [
        {
          broken:
            "The gradient's direction changed. Every number of every tensor must be scaled by the same factor.",
          holds({ input, output, same }) {
            const [before, after] = [input.gradients, output].map((all) =>
              all.flatMap(({ values }) => values),
            );
            return (
              before[0] === 0 || after.every((value, i) => same(value / before[i], after[0] / before[0]))
            );
          },
        },
      ],
    }),
  ],
};
