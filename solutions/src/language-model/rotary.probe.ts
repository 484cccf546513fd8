import { tf } from "mtlab";
import { probesOf, randomInteger, randomTensor, type Exercise, type TensorData } from "mtlab/authoring";

const probe = probesOf<typeof import("./rotary")>();

const squares = ({ values }: TensorData): number => values.reduce((sum, value) => sum + value * value, 0.5);

export const exercise: Exercise = {
  title: "Rotary positions",
  points: 3,
  probes: [
    probe({
      name: "rotaryAngles",
      cases: (random) => [
        {
          about: "three positions from 0 and a width of 4",
          input: { start: 0, length: 3, width: 4, base: 100 },
        },
        { about: "positions from 5 on", input: { start: 5, length: 2, width: 6, base: 10_000 } },
        {
          about: "one position",
          input: {
            start: randomInteger(random, 10, 40),
            length: 1,
            width: 8,
            base: randomInteger(random, 200, 900),
          },
        },
      ],
      run: ({ rotaryAngles }, { start, length, width, base }) => rotaryAngles(start, length, width, base),
    }),
    probe({
      name: "rotate",
      cases: (random) =>
        [
          { about: "one token with one pair", shape: [1, 1, 1, 2] },
          { about: "two tokens with two pairs", shape: [1, 1, 2, 4] },
          { about: "a batch with three heads", shape: [2, 3, 4, 6] },
        ].map(({ about, shape }) => ({
          about,
          input: {
            x: randomTensor(random, shape),
            angles: randomTensor(random, [shape[2], shape[3] / 2], 2),
          },
        })),
      run: ({ rotate }, { x, angles }) => rotate(x, angles),
      properties: [
        {
          broken: "The vectors' lengths changed. A turn keeps them as they are.",
          holds: ({ input, output, same }) => same(squares(output), squares(input.x)),
        },
      ],
    }),
    probe({
      name: "rotate",
      cases: (random) => [
        {
          about: "its gradient with respect to x",
          input: { x: randomTensor(random, [1, 2, 2, 4]), angles: randomTensor(random, [2, 2]) },
        },
      ],
      run: ({ rotate }, { x, angles }) => tf.grad((given) => rotate(given, angles).sin().sum())(x),
    }),
  ],
};
