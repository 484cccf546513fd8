import { tf, type NamedTensors } from "mtlab";
import { probesOf, type Exercise } from "mtlab/authoring";
import { LAYOUTS, namedWeights } from "./cases.probe";

const probe = probesOf<typeof import("./gradients-by-layer")>();

/** It reads each weight by its name, and treats no two alike. */
const lossOf = (weights: NamedTensors) =>
  tf.addN(
    Object.keys(weights)
      .sort()
      .map((name, i) =>
        weights[name]
          .sin()
          .sum()
          .mul(i + 2),
      ),
  );

export const exercise: Exercise = {
  title: "Gradients by layer",
  points: 3,
  probes: [
    probe({
      name: "sizesByLayer",
      cases: (random) =>
        LAYOUTS.map(([about, shapes]) => ({ about, input: { tensors: namedWeights(random, shapes) } })),
      run: ({ sizesByLayer }, { tensors }) => sizesByLayer(tensors),
    }),
    probe({
      name: "namedGradients",
      cases: (random) =>
        LAYOUTS.map(([about, shapes]) => ({ about, input: { weights: namedWeights(random, shapes) } })),
      run: ({ namedGradients }, { weights }) => namedGradients(lossOf, weights),
    }),
  ],
};
