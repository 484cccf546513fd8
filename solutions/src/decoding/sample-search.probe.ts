import { seededRandom, type Random } from "mtlab";
import {
  probesOf,
  randomInteger,
  shuffled,
  tableDecoder,
  upTo,
  type Case,
  type DecoderTable,
  type Exercise,
} from "mtlab/authoring";
import { drawTable, translationProperties } from "./translations.probe";

const probe = probesOf<typeof import("./sample-search")>();

/** `sampleToken` is called once for each of the `uniforms`. */
type Draws = { logProbs: Float32Array; temperature: number; uniforms: number[] };
type Search = DecoderTable & { temperature: number };

function tokenCases(random: Random): Case<Draws>[] {
  const draw = (about: string, shares: number[], temperature: number, uniforms: number[]): Case<Draws> => {
    const total = shares.reduce((sum, share) => sum + share, 0);
    const logProbs = Float32Array.from(shares, (share) => Math.log(share / total));
    return { about, input: { logProbs, temperature, uniforms } };
  };
  const shares = (): number[] => shuffled([1, 2, 3, 5, randomInteger(random, 8, 11), 16], random);
  // The odd offset keeps a number off the border between two tokens, where rounding would decide.
  const spread = (count: number): number[] => upTo(count).map((i) => (i + 0.3719) / count);
  return [
    draw("a list of 4 draws at temperature 1", [2, 5, 3], 1, [0.1, 0.3, 0.6, 0.8]),
    draw("a list of 16 draws at temperature 0.5", shares(), 0.5, spread(16)),
    draw("a list of 16 draws at temperature 3", shares(), 3, spread(16)),
    draw("an impossible first token, and a uniform number of 0", [0, 1, 3], 1, [0, 0.999]),
    draw("a list of 3 draws at temperature 0.001", shares(), 0.001, spread(3)),
  ];
}

export const exercise: Exercise = {
  title: "Sampling",
  points: 3,
  probes: [
    probe({
      name: "sampleToken",
      cases: tokenCases,
      run: ({ sampleToken }, { logProbs, temperature, uniforms }) =>
        uniforms.map((uniform) => sampleToken(logProbs, temperature, uniform)),
      properties: [
        {
          broken: "The result must be a token's id: a whole number from 0 to V − 1.",
          holds: ({ input, output }) => output.every((id) => input.logProbs[id] !== undefined),
        },
        {
          broken: "The same arguments gave another token. All of the chance must come from `uniform`.",
          holds: async ({ input, output, run, same }) => same(await run(input), output),
        },
        {
          broken:
            "A larger `uniform` gave a lower id. The running sum goes through the tokens in order of id.",
          holds: ({ output }) => output.every((id, i) => i === 0 || id >= output[i - 1]),
        },
      ],
      forbidLeaks: true,
    }),
    probe({
      name: "sampleSearch",
      cases: (random): Case<Search>[] => [
        { about: "one sentence", input: { temperature: 1, ...drawTable(random, [6], { endBias: -9 }) } },
        {
          about: "temperature 2.5",
          input: { temperature: 2.5, ...drawTable(random, [9], { endBias: -20 }) },
        },
        {
          about: "a batch",
          input: { temperature: 0.7, ...drawTable(random, [7, 3, 9, 5], { endBias: -1 }) },
        },
      ],
      run({ sampleSearch }, { temperature, ...table }) {
        const streams = table.maxLengths.map((_, sentence) => seededRandom(table.seed, "draws", sentence));
        return sampleSearch(tableDecoder(table), { temperature, random: (sentence) => streams[sentence]() });
      },
      properties: [
        {
          broken:
            "The same seed gave another translation. All of the chance must come from `random(sentence)`.",
          holds: async ({ input, output, run, same }) => same(await run(input), output),
        },
        ...translationProperties<Search>(),
      ],
      forbidLeaks: true,
    }),
  ],
};
