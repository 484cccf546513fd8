import { probesOf, randomInteger, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./noam-rate")>();

export const exercise: Exercise = {
  title: "The Noam schedule",
  points: 1,
  probes: [
    probe({
      name: "noamRate",
      cases(random) {
        const width = 32 * randomInteger(random, 2, 8);
        const warmup = 100 * randomInteger(random, 3, 7);
        return [
          { about: "the first step", input: { step: 1, width: 16, warmup: 4 } },
          { about: "a step of the warm-up", input: { step: randomInteger(random, 20, 200), width, warmup } },
          { about: "the last step of the warm-up", input: { step: warmup, width, warmup } },
          {
            about: "a step after the warm-up",
            input: { step: warmup + randomInteger(random, 50, 900), width, warmup },
          },
        ];
      },
      run: ({ noamRate }, { step, width, warmup }) => noamRate(step, width, warmup),
      // Rates are small numbers.
      tolerance: { absolute: 1e-10, relative: 1e-5 },
    }),
  ],
};
