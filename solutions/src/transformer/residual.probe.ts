import { dense, type Random, type Tensor } from "mtlab";
import {
  probesOf,
  randomDense,
  randomTensor,
  type Case,
  type DenseData,
  type Exercise,
  type Live,
  type TensorData,
} from "mtlab/authoring";
import { liveSettings, randomNorm, type NormData, type SettingsData } from "./cases.probe";
import { repeats } from "./properties.probe";

type Answers = typeof import("./residual");

const probe = probesOf<Answers>();

type Input = { x: TensorData; norm: NormData; settings: SettingsData; block: DenseData };

function draw(
  random: Random,
  about: string,
  shape: number[],
  changes: Partial<SettingsData> = {},
): Case<Input> {
  const [, , width] = shape;
  const settings = { heads: 1, postNorm: false, training: false, ...changes };
  const x = randomTensor(random, shape, 2);
  return {
    about,
    input: { x, norm: randomNorm(random, width), settings, block: randomDense(random, width, width) },
  };
}

function call({ residual }: Answers, { x, norm, settings, block }: Live<Input>): Tensor {
  return residual(x, norm, liveSettings(settings), (h) => dense(h, block));
}

export const exercise: Exercise = {
  title: "Residual blocks",
  points: 2,
  probes: [
    probe({
      name: "residual",
      cases: (random) => [draw(random, "two calls on the same input, at evaluation", [4, 9, 12])],
      run: (answers, input) => repeats(() => call(answers, input)),
    }),
    probe({
      name: "residual",
      cases: (random) => [
        draw(random, "pre-norm, around a block that is one projection", [1, 1, 4]),
        draw(random, "post-norm", [1, 2, 4], { postNorm: true }),
        draw(
          random,
          "pre-norm in training, with a stand-in for dropout that drops every third column",
          [2, 3, 5],
          {
            training: true,
          },
        ),
        draw(random, "post-norm in training", [2, 3, 7], { postNorm: true, training: true }),
      ],
      run: call,
    }),
  ],
};
