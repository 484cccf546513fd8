import { seededRandom } from "mtlab";
import { probesOf, randomInteger, upTo, type Exercise } from "mtlab/authoring";
import { randomCounts } from "./cases.probe";

const probe = probesOf<typeof import("./paired-bootstrap")>();

export const exercise: Exercise = {
  title: "The paired bootstrap",
  points: 3,
  forbidden: ["corpusBleu"],
  probes: [
    probe({
      name: "resample",
      cases: (random) =>
        [
          [0.9, 0.1, 0.7],
          [0.99],
          upTo(randomInteger(random, 6, 9)).map(() => randomInteger(random, 0, 99) / 100),
        ].map((draws) => ({
          about: `a count of ${draws.length}, where random() gives ${draws.join(", ")}`,
          input: { count: draws.length, draws },
        })),
      run: ({ resample }, { count, draws }) => {
        let calls = 0;
        return resample(count, () => draws[calls++ % draws.length]);
      },
      properties: [
        {
          broken:
            "The same draws gave other indices. All chance must come from the `random` that is passed in.",
          holds: async ({ input, output, run, same }) => same(output, await run(input)),
        },
      ],
    }),
    probe({
      name: "bootstrapDifferences",
      cases: (random) =>
        [
          [3, 2],
          [1, 2],
          [randomInteger(random, 6, 8), 5],
        ].map(([count, samples]) => {
          const referenceLengths = upTo(count).map(() => randomInteger(random, 9, 20));
          const [baseline, system] = [-1, 2].map((extra) =>
            referenceLengths.map((length) => randomCounts(random, length + extra, length)),
          );
          return {
            about: `${samples} samples of ${count === 1 ? "one sentence" : `${count} sentences`}`,
            input: { baseline, system, samples, seed: randomInteger(random, 1, 999) },
          };
        }),
      run: ({ bootstrapDifferences }, { baseline, system, samples, seed }) =>
        bootstrapDifferences(baseline, system, samples, seededRandom(seed)),
      properties: [
        {
          broken: "A system differs from itself. Both must be scored on the same draw of sentences.",
          holds: async ({ input, run, same }) =>
            (await run({ ...input, system: input.baseline })).every((difference) => same(difference, 0)),
        },
      ],
    }),
  ],
};
