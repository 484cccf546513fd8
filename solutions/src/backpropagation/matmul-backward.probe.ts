import { randomInteger, randomTensor, type Exercise } from "mtlab/authoring";
import { ownGradientProbes } from "./cases.probe";

const probe = ownGradientProbes<typeof import("./matmul-backward")>();

export const exercise: Exercise = {
  title: "A matrix product, backwards",
  points: 3,
  probes: [
    probe({
      name: "matMulBackward",
      cases: (random) => {
        const of = (about: string, ...shapes: number[][]) => {
          const [a, b, dy] = shapes.map((shape) => randomTensor(random, shape));
          return { about, input: { a, b, dy } };
        };
        const width = randomInteger(random, 5, 6);
        return [
          of("two square matrices", [2, 2], [2, 2], [2, 2]),
          of("matrices that are not square", [2, 3], [3, 4], [2, 4]),
          of("a batch of products", [2, 3, 4], [2, 4, width], [2, 3, width]),
          of("one matrix b for a whole batch", [2, 3, 4], [4, width], [2, 3, width]),
          of("one matrix a for a whole batch", [3, 4], [2, 4, width], [2, 3, width]),
          of("a batch with heads", [2, 3, 1, 4], [2, 3, 4, 2], [2, 3, 1, 2]),
        ];
      },
      run: ({ matMulBackward }, { a, b, dy }) => matMulBackward(a, b, dy),
    }),
  ],
};
