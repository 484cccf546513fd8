import { randomInteger, randomTensor, type Exercise } from "mtlab/authoring";
import { ownGradientProbes } from "./cases.probe";

const probe = ownGradientProbes<typeof import("./broadcast-backward")>();

export const exercise: Exercise = {
  title: "Broadcasting, backwards",
  points: 3,
  probes: [
    probe({
      name: "broadcastBackward",
      cases: (random) => {
        const from = (shape: number[], to: number[]) => ({
          about: `[${shape.join(", ")}] broadcast to [${to.join(", ")}]`,
          input: { dy: randomTensor(random, to), shape },
        });
        const width = randomInteger(random, 4, 5);
        return [
          from([2, 3], [2, 3]),
          from([3], [2, 3]),
          from([2, 1], [2, 3]),
          from([3], [3, 3]),
          from([], [2, 3]),
          from([width], [2, 3, width]),
          from([3, 1], [2, 3, width]),
          from([1, 3, 1], [2, 3, width]),
          from([3], [1, 3]),
        ];
      },
      run: ({ broadcastBackward }, { dy, shape }) => broadcastBackward(dy, shape),
    }),
    probe({
      name: "multiplyBackward",
      cases: (random) => {
        const of = (about: string, ...shapes: number[][]) => {
          const [a, b, dy] = shapes.map((shape) => randomTensor(random, shape));
          return { about, input: { a, b, dy } };
        };
        return [
          of("equal shapes", [3], [3], [3]),
          of("a matrix times a row", [2, 3], [3], [2, 3]),
          of("a column times a row", [2, 1], [3], [2, 3]),
          of("a scalar times a matrix", [], [3, 2], [3, 2]),
        ];
      },
      run: ({ multiplyBackward }, { a, b, dy }) => multiplyBackward(a, b, dy),
    }),
  ],
};
