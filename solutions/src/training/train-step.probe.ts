import { probesOf, randomInteger, type Exercise } from "mtlab/authoring";
import { drawStep, standInLoss } from "./cases.probe";

const probe = probesOf<typeof import("./train-step")>();

export const exercise: Exercise = {
  title: "A training step",
  points: 3,
  probes: [
    probe({
      name: "trainStep",
      cases: (random) =>
        [
          { about: "one batch and a gradient within the limit", lengths: [[2]], step: 1, maxNorm: 1000 },
          { about: "one batch and a gradient past the limit", lengths: [[3]], step: 2, maxNorm: 0.5 },
          {
            about: "three batches, after the warm-up",
            ...{ lengths: [[4, 1], [2], [3, 3]], step: randomInteger(random, 7, 12), maxNorm: 0.25 },
          },
        ].map(({ about, lengths, step, maxNorm }) => ({
          about,
          input: { step, width: 8, warmup: 3, maxNorm, ...drawStep(random, about, lengths).input },
        })),
      run({ trainStep }, { batches, step, ...given }) {
        const updates: { gradients: unknown[]; rate: number }[] = [];
        const returned = trainStep(
          {
            ...given,
            lossOf: (batch) => standInLoss(given.weights, batch),
            update: (gradients, rate) =>
              void updates.push({ gradients: gradients.map((it) => it.arraySync()), rate }),
          },
          batches,
          step,
        );
        return { ...returned, updates };
      },
      forbidLeaks: true,
      properties: [
        {
          broken: "A step must call `learner.update` exactly once, however many batches it has.",
          holds: ({ output }) => output.updates.length === 1,
        },
      ],
    }),
  ],
};
