import { tf, type Random } from "mtlab";
import {
  mapTensor,
  probesOf,
  randomInteger,
  randomTensor,
  tensorOf,
  type Case,
  type Exercise,
  type TensorData,
} from "mtlab/authoring";
import { randomNorm, type NormData } from "./cases.probe";
import { firstPositionHolds, keepsSentencesApart } from "./properties.probe";

const probe = probesOf<typeof import("./layer-norm")>();

type Input = { x: TensorData; norm: NormData };

function cases(random: Random): Case<Input>[] {
  const withNorm = (about: string, x: TensorData): Case<Input> => ({
    about,
    input: { x, norm: randomNorm(random, x.shape[x.shape.length - 1]) },
  });
  const neutral = { gain: tensorOf([4], () => 1), bias: tensorOf([4], () => 0) };
  return [
    {
      about: "one token, with gain 1 and bias 0",
      input: { x: randomTensor(random, [1, 1, 4], 2), norm: neutral },
    },
    withNorm("one token with a learned gain and bias", randomTensor(random, [1, 1, 5], 2)),
    withNorm("as many tokens as columns", randomTensor(random, [1, 4, 4], 2)),
    withNorm("a batch", randomTensor(random, [2, 3, randomInteger(random, 6, 9)], 2)),
    withNorm("a matrix [T, D] with no batch axis", randomTensor(random, [3, 5], 2)),
    withNorm(
      "numbers so small that ε matters",
      mapTensor(randomTensor(random, [1, 2, 6]), (value) => value / 250),
    ),
    withNorm(
      "a token whose numbers are all equal",
      tensorOf([1, 1, 4], () => 0.5),
    ),
  ];
}

export const exercise: Exercise = {
  title: "Layer norm",
  points: 3,
  probes: [
    probe({
      name: "layerNorm",
      cases,
      run: ({ layerNorm }, { x, norm }) => layerNorm(x, norm),
      properties: [
        firstPositionHolds<Input, "x">(
          "x",
          "One token changed another's result. Each is normalized by its own numbers alone.",
        ),
        keepsSentencesApart<Input, "x">("x"),
      ],
    }),
    probe({
      name: "layerNorm",
      cases: (random) => [
        {
          about: "its gradient with respect to x",
          input: { x: randomTensor(random, [1, 2, 5], 2), norm: randomNorm(random, 5) },
        },
      ],
      run: ({ layerNorm }, { x, norm }) => tf.grad((given) => layerNorm(given, norm).square().sum())(x),
    }),
  ],
};
