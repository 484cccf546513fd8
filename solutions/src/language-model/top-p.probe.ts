import type { Random } from "mtlab";
import { probesOf, shuffled, upTo, type Case, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./top-p")>();

function cases(random: Random): Case<{ logProbs: Float32Array; p: number }>[] {
  const mixed = (): number[] => shuffled([30, 21, 14, 10, 7, 6, 4, 3, 2.5, 1.5, 0.6, 0.4], random);
  return [
    { about: "three tokens and a p of 0.7", percents: [20, 30, 50], p: 0.7 },
    { about: "a token that reaches p by itself", percents: [10, 85, 5], p: 0.5 },
    { about: "tokens that tie", percents: [20, 20, 40, 20], p: 0.7 },
    { about: "twelve tokens and a p of 0.9", percents: mixed(), p: 0.9 },
    { about: "twelve tokens and a p of 0.6", percents: mixed(), p: 0.6 },
    { about: "a p of 1, which rounding keeps the sum from reaching", percents: [30, 49.999, 20], p: 1 },
  ].map(({ about, percents, p }) => ({
    about,
    input: { logProbs: Float32Array.from(percents, (it) => Math.log(it / 100)), p },
  }));
}

export const exercise: Exercise = {
  title: "Top-p sampling",
  points: 3,
  probes: [
    probe({
      name: "nucleus",
      cases,
      run: ({ nucleus }, { logProbs, p }) => nucleus(logProbs, p),
      properties: [
        {
          broken: "The nucleus is never empty: it always has the likeliest token.",
          holds: ({ output }) => output.length > 0,
        },
      ],
      forbidLeaks: true,
    }),
    probe({
      name: "sampleTopP",
      cases,
      // The odd offset keeps a number off the border between two tokens, where rounding would decide.
      run: ({ sampleTopP }, { logProbs, p }) => upTo(8).map((i) => sampleTopP(logProbs, p, (i + 0.3719) / 8)),
      forbidLeaks: true,
    }),
  ],
};
