import { probesOf, type Exercise } from "mtlab/authoring";
import { EXACT, sizeCases } from "./sizes.probe";

const probe = probesOf<typeof import("./memory-bytes")>();

export const exercise: Exercise = {
  title: "Counting memory",
  points: 3,
  probes: [
    probe({
      name: "trainingBytes",
      cases: sizeCases,
      run: ({ trainingBytes }, { sizes, batch, sourceLength, targetLength }) =>
        trainingBytes(sizes, batch, sourceLength, targetLength),
      tolerance: EXACT,
    }),
    probe({
      name: "cacheBytes",
      cases: (random) =>
        sizeCases(random)
          .filter(({ input }) => input.sizes.decoderLayers > 0)
          .map(({ about, input: { sizes, batch, sourceLength, targetLength } }) => ({
            about,
            input: { sizes, rows: batch, sourceLength, position: targetLength },
          })),
      run: ({ cacheBytes }, { sizes, rows, sourceLength, position }) =>
        cacheBytes(sizes, rows, sourceLength, position),
      tolerance: EXACT,
    }),
  ],
};
