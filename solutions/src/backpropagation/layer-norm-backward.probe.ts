import { mapTensor, randomInteger, randomTensor, tensorOf, type Exercise } from "mtlab/authoring";
import { ownGradientProbes } from "./cases.probe";

const probe = ownGradientProbes<typeof import("./layer-norm-backward")>();

export const exercise: Exercise = {
  title: "Layer norm, backwards",
  points: 4,
  probes: [
    probe({
      name: "layerNormBackward",
      tolerance: { absolute: 1e-3, relative: 1e-3 },
      cases: (random) => {
        const of = (
          about: string,
          shape: number[],
          size = 2,
          gain = randomTensor(random, shape.slice(-1)),
        ) => {
          const x = mapTensor(randomTensor(random, shape), (value) => value * size);
          return { about, input: { x, gain, dy: randomTensor(random, shape) } };
        };
        return [
          of(
            "one token, with a gain of 1",
            [1, 4],
            2,
            tensorOf([4], () => 1),
          ),
          of("one token with a learned gain", [1, 5]),
          of("three tokens", [3, 4]),
          of("a batch", [2, 3, randomInteger(random, 4, 6)]),
          of("numbers so small that ε matters", [1, 5], 1 / 250),
        ];
      },
      run: ({ layerNormBackward }, { x, gain, dy }) => layerNormBackward(x, gain, dy),
    }),
  ],
};
