import { probesOf, randomIds, randomTensor, type Exercise } from "mtlab/authoring";
import { modelOf } from "../decoding/small-model.probe";
import { modelCase } from "./cases.probe";

const probe = probesOf<typeof import("./decoder-stream")>();

export const exercise: Exercise = {
  title: "Activations by layer",
  points: 3,
  probes: [
    probe({
      name: "decoderStream",
      cases: (random) => [
        modelCase(random, "one layer", 1, [2]),
        modelCase(random, "three layers", 3, [2]),
        modelCase(random, "a batch with padding", 2, [1, 3]),
      ],
      run: ({ decoderStream }, { model, source, target }) => decoderStream(modelOf(model), source, target),
    }),
    probe({
      name: "activationSize",
      cases: (random) => {
        const of = (about: string, lengths: number[]) => {
          const ids = randomIds(random, lengths, 9);
          return { about, input: { states: randomTensor(random, [...ids.shape, 4], 2), ids } };
        };
        return [
          of("one token", [1]),
          of("two sentences of one length", [3, 3]),
          of("a batch with padding", [1, 3]),
        ];
      },
      run: ({ activationSize }, { states, ids }) => activationSize(states, ids),
    }),
  ],
};
