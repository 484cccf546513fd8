import type { Random } from "mtlab";
import { probesOf, type Exercise } from "mtlab/authoring";
import type { Outcome } from "./cost-frontier";

const probe = probesOf<typeof import("./scaling-law")>();

/** Runs that follow a law with this floor. Each of `errors` multiplies what one of them has above the floor. */
function drawRuns(random: Random, floor: number, errors: number[]): Outcome[] {
  const [scale, exponent] = [3 + random() / 2, 0.3 + random() / 50];
  return errors.map((error, i) => {
    const cost = 2 * 4 ** i + i;
    return { cost, loss: Math.round(1000 * (floor + error * scale * cost ** -exponent)) / 1000 };
  });
}

export const exercise: Exercise = {
  title: "A scaling law",
  points: 4,
  probes: [
    probe({
      name: "fitPowerLaw",
      cases: (random) => [
        { about: "two runs, and a floor of 0", input: { runs: drawRuns(random, 0, [1, 1]), floor: 0 } },
        {
          about: "three runs, and a floor above 0",
          input: { runs: drawRuns(random, 1.5, [1, 1, 1]), floor: 1.5 },
        },
        {
          about: "runs that lie on no straight line",
          input: { runs: drawRuns(random, 0.5, [0.9, 1.2, 1, 0.8, 1.1]), floor: 0.5 },
        },
      ],
      run: ({ fitPowerLaw }, { runs, floor }) => fitPowerLaw(runs, floor),
    }),
    probe({
      name: "fitScalingLaw",
      cases: (random) => [
        {
          about: "three floors, of which one fits",
          input: { runs: drawRuns(random, 1, [1, 1, 1, 1]), floors: [0, 1, 1.5] },
        },
        {
          about: "a floor that lies above a run's loss",
          input: { runs: drawRuns(random, 1, [1, 1, 1, 1]), floors: [2.5, 0, 1] },
        },
        {
          about: "noisy runs, whose logarithms would favour a lower floor",
          input: { runs: drawRuns(random, 2, [1, 1.02, 0.94, 1.12, 0.85, 1.15]), floors: [1.7, 2, 2.25] },
        },
      ],
      run: ({ fitScalingLaw }, { runs, floors }) => fitScalingLaw(runs, floors),
    }),
  ],
};
