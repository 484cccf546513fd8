import { probesOf, type Exercise } from "mtlab/authoring";
import { EXACT, sizeCases } from "./sizes.probe";

const probe = probesOf<typeof import("./parameter-count")>();

export const exercise: Exercise = {
  title: "Counting parameters",
  points: 2,
  probes: [
    probe({
      name: "parameterCount",
      cases: (random) =>
        sizeCases(random).map(({ about, input }) => ({ about, input: { sizes: input.sizes } })),
      run: ({ parameterCount }, { sizes }) => parameterCount(sizes),
      tolerance: EXACT,
    }),
  ],
};
