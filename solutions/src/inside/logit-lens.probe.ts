import { probesOf, type Exercise } from "mtlab/authoring";
import { modelOf } from "../decoding/small-model.probe";
import { modelCase } from "./cases.probe";

const probe = probesOf<typeof import("./logit-lens")>();

export const exercise: Exercise = {
  title: "The logit lens",
  points: 2,
  probes: [
    probe({
      name: "logitLens",
      cases: (random) => [
        modelCase(random, "one layer", 1, [1]),
        modelCase(random, "two layers and a batch", 2, [1, 2]),
      ],
      run: ({ logitLens }, { model, source, target }) => logitLens(modelOf(model), source, target),
    }),
  ],
};
