import { probesOf, randomInteger, upTo, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./corpus-perplexity")>();

export const exercise: Exercise = {
  title: "Perplexity",
  points: 2,
  probes: [
    probe({
      name: "perplexityOf",
      cases: (random) => {
        const drawn = (about: string, lengths: number[], least: number) => ({
          about,
          input: {
            logProbs: lengths.map((length, i) =>
              upTo(length).map(() => -(least + i + randomInteger(random, 1, 99) / 100)),
            ),
          },
        });
        return [
          drawn("one sentence", [3], 0),
          drawn("two sentences of equal length", [2, 2], 0),
          drawn("a short sentence and a long one", [1, randomInteger(random, 5, 8)], 0),
          drawn("two hundred unlikely tokens", [120, 80], 5),
        ];
      },
      run: ({ perplexityOf }, { logProbs }) => perplexityOf(logProbs),
      properties: [
        {
          broken:
            "The result changed when the same tokens were given as one sentence. Every token should count alike.",
          holds: async ({ input, output, run, same }) =>
            same(output, await run({ logProbs: [input.logProbs.flat()] })),
        },
      ],
    }),
  ],
};
