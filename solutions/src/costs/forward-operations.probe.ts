import { probesOf, type Exercise } from "mtlab/authoring";
import { EXACT, sizeCases } from "./sizes.probe";

const probe = probesOf<typeof import("./forward-operations")>();

export const exercise: Exercise = {
  title: "Counting operations",
  points: 3,
  probes: [
    probe({
      name: "forwardOperations",
      cases: (random) =>
        sizeCases(random).map(({ about, input: { sizes, sourceLength, targetLength } }) => ({
          about,
          input: { sizes, sourceLength, targetLength },
        })),
      run: ({ forwardOperations }, { sizes, sourceLength, targetLength }) =>
        forwardOperations(sizes, sourceLength, targetLength),
      tolerance: EXACT,
    }),
  ],
};
