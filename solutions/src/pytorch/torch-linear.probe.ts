import { probesOf, randomDense, randomTensor, type Exercise } from "mtlab/authoring";
import { linearState, type StateData } from "./cases.probe";

const probe = probesOf<typeof import("./torch-linear")>();

export const exercise: Exercise = {
  title: "A linear layer, there and back",
  points: 2,
  probes: [
    probe({
      name: "linearFromTorch",
      cases: (random) => [
        { about: "a square layer", input: { state: linearState(random, "square", 3, 3), name: "square" } },
        {
          about: "a layer from 2 to 4, beside another",
          input: {
            state: { ...linearState(random, "net.fc10", 4, 3), ...linearState(random, "net.fc1", 2, 4) },
            name: "net.fc1",
          },
        },
        {
          about: "a layer from 3 to 2 with no bias",
          input: { state: { "bare.weight": randomTensor(random, [2, 3]) } as StateData, name: "bare" },
        },
      ],
      run: ({ linearFromTorch }, { state, name }) => linearFromTorch(state, name),
    }),
    probe({
      name: "linearToTorch",
      cases: (random) => [
        { about: "a square layer", input: { layer: randomDense(random, 3, 3), name: "square" } },
        { about: "a layer from 2 to 4", input: { layer: randomDense(random, 2, 4), name: "net.fc1" } },
      ],
      run: ({ linearToTorch }, { layer, name }) => linearToTorch(layer, name),
    }),
  ],
};
