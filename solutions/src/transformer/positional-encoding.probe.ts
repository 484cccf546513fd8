import { at, probesOf, randomInteger, take, upTo, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./positional-encoding")>();

export const exercise: Exercise = {
  title: "Sinusoidal positions",
  points: 3,
  probes: [
    probe({
      name: "positionalEncoding",
      cases: (random) =>
        [
          [3, 2],
          [1, 4],
          [3, 4],
          [randomInteger(random, 17, 25), 2 * randomInteger(random, 5, 8)],
        ].map(([length, width]) => ({
          about: `length ${length} and width ${width}`,
          input: { length, width },
        })),
      run: ({ positionalEncoding }, { length, width }) => positionalEncoding(length, width),
      properties: [
        {
          broken:
            "Columns 2i and 2i + 1 are not the sine and the cosine of one angle: their squares don't add up to 1.",
          holds: ({ input: { length, width }, output }) =>
            upTo(length).every((p) =>
              upTo(width / 2).every(
                (i) => Math.abs(Math.hypot(at(output, [p, 2 * i]), at(output, [p, 2 * i + 1])) - 1) < 1e-3,
              ),
            ),
        },
        {
          broken:
            "A position's row changes with the length of the sentence. It must depend on the position alone.",
          holds: async ({ input: { length, width }, output, run, same }) =>
            same(take(await run({ length: length + 2, width }), 0, upTo(length)), output),
        },
      ],
    }),
  ],
};
