import { mapTensor, randomInteger, randomTensor, type Exercise } from "mtlab/authoring";
import { ownGradientProbes } from "./cases.probe";

const probe = ownGradientProbes<typeof import("./adamw")>();

export const exercise: Exercise = {
  title: "AdamW",
  points: 3,
  probes: [
    probe({
      name: "adamWStep",
      cases: (random) => {
        const usual = { rate: 0.1, beta1: 0.9, beta2: 0.98, epsilon: 1e-8, decay: 0 };
        const of = (about: string, step: number, changes = {}, shape = [3], gradientSize = 1) => {
          const draw = () => randomTensor(random, shape);
          const soFar = step === 1 ? 0 : 0.3;
          const state = {
            weight: draw(),
            mean: mapTensor(draw(), (value) => soFar * value),
            meanOfSquares: mapTensor(draw(), (value) => soFar * value ** 2),
          };
          const gradient = mapTensor(draw(), (value) => value * gradientSize);
          return { about, input: { state, gradient, step, settings: { ...usual, ...changes } } };
        };
        return [
          of("the first step, with no decay", 1),
          of("a later step, with no decay", randomInteger(random, 3, 6)),
          of("a step with decay", 2, { decay: 0.5 }),
          of("a large ε", 2, { epsilon: 0.5 }),
          of("a matrix, and other settings", 7, { rate: 0.3, beta1: 0.6, beta2: 0.8, decay: 0.2 }, [2, 3]),
          of("a weight that has never had a gradient", 1, { decay: 0.5 }, [3], 0),
        ];
      },
      run: ({ adamWStep }, { state, gradient, step, settings }) => adamWStep(state, gradient, step, settings),
    }),
  ],
};
