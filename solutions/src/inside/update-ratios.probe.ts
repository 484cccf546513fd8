import { probesOf, tensorOf, type Exercise } from "mtlab/authoring";
import { LAYOUTS, namedWeights } from "./cases.probe";

const probe = probesOf<typeof import("./update-ratios")>();

export const exercise: Exercise = {
  title: "Update ratios",
  points: 2,
  probes: [
    probe({
      name: "updateRatios",
      cases: (random) => {
        const steps = LAYOUTS.map(([about, shapes]) => ({
          about,
          input: { before: namedWeights(random, shapes), after: namedWeights(random, shapes, 2) },
        }));
        const { before, after } = steps[1].input;
        const zeros = { "decoderNorm.bias": tensorOf([3], () => 0) };
        return [
          ...steps,
          {
            about: "weights that are listed in another order afterwards",
            input: { before, after: Object.fromEntries(Object.entries(after).reverse()) },
          },
          { about: "a bias that starts at 0", input: { before: { ...before, ...zeros }, after } },
          { about: "a layer of zeros that doesn't move", input: { before: zeros, after: zeros } },
        ];
      },
      run: ({ updateRatios }, { before, after }) => updateRatios(before, after),
    }),
  ],
};
