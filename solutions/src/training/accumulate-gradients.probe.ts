import { probesOf, type Exercise } from "mtlab/authoring";
import { standInLoss, stepCases } from "./cases.probe";

const probe = probesOf<typeof import("./accumulate-gradients")>();

export const exercise: Exercise = {
  title: "Accumulating gradients",
  points: 3,
  probes: [
    probe({
      name: "accumulateGradients",
      cases: stepCases,
      run: ({ accumulateGradients }, { weights, batches }) =>
        accumulateGradients((batch) => standInLoss(weights, batch), weights, batches),
      properties: [
        {
          broken:
            "Giving every batch twice changed the result. It must be a mean over the labels, however many there are.",
          holds: async ({ input, output, run, same }) =>
            same(await run({ ...input, batches: [...input.batches, ...input.batches] }), output),
        },
        {
          broken: "The order of the batches changed the result.",
          holds: async ({ input, output, run, same }) =>
            same(await run({ ...input, batches: input.batches.toReversed() }), output),
        },
      ],
    }),
  ],
};
