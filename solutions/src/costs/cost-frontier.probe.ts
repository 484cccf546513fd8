import { probesOf, randomInteger, shuffled, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./cost-frontier")>();

/** Each run is a cost and a loss. The cases keep their order, and draw their units. */
// prettier-ignore
const PATTERNS: [about: string, runs: number[][]][] = [
  ["two runs, of which the dearer is better", [[1, 5], [2, 4]]],
  ["a dearer run that is worse", [[1, 5], [2, 3], [3, 4]]],
  ["runs that are not in order of cost", [[30, 2], [4, 6], [200, 1], [9, 3]]],
  ["a run that beats the one before it, and not the best so far", [[1, 6], [2, 2], [3, 5], [4, 4], [5, 1]]],
  ["two runs of the same cost, the worse one first", [[1, 6], [2, 4], [2, 3]]],
  ["a dearer run with the same loss", [[1, 6], [2, 4], [3, 4]]],
];

export const exercise: Exercise = {
  title: "The best run for each budget",
  points: 2,
  probes: [
    probe({
      name: "costFrontier",
      cases(random) {
        const many = shuffled([...Array(12).keys()], random).map((i) => [i + 1, 20 - i + 4.5 * (i % 3)]);
        return [...PATTERNS, ["twelve runs", many] as const].map(([about, pattern]) => {
          const [unit, least] = [randomInteger(random, 2, 9), randomInteger(random, 1, 8) / 8];
          return {
            about,
            input: { runs: pattern.map(([cost, loss]) => ({ cost: cost * unit, loss: least + loss / 4 })) },
          };
        });
      },
      run: ({ costFrontier }, { runs }) => costFrontier(runs),
    }),
  ],
};
