import { probesOf, randomInteger, type Exercise } from "mtlab/authoring";
import { FINISHED_TOKENIZERS, mapOf, randomWord, several } from "./cases.probe";

const probe = probesOf<typeof import("./learn-merges")>();

export const exercise: Exercise = {
  title: "Learning the merges",
  points: 3,
  forbidden: FINISHED_TOKENIZERS,
  probes: [
    probe({
      name: "learnMerges",
      cases: (random) => [
        { about: "one merge", input: { frequencies: mapOf({ le: 2, les: 1 }), limit: 1 } },
        {
          about: "one frequent word among rare ones",
          input: { frequencies: mapOf({ la: 1, las: 1, un: 5 }), limit: 1 },
        },
        {
          about: "merges that build on each other",
          input: { frequencies: mapOf({ chat: 4, chats: 2, rat: 3, rats: 1 }), limit: 4 },
        },
        { about: "a tie", input: { frequencies: mapOf({ ou: 2, et: 2, si: 2 }), limit: 2 } },
        { about: "a limit that the words can't reach", input: { frequencies: mapOf({ oui: 1 }), limit: 5 } },
        { about: "a word with an emoji", input: { frequencies: mapOf({ "▁🙂": 3, ok: 2 }), limit: 2 } },
        { about: "a limit of 0", input: { frequencies: mapOf({ non: 2 }), limit: 0 } },
        {
          about: "many words",
          input: {
            frequencies: new Map(
              several(random, 8, 12, (): [string, number] => [
                "▁" + randomWord(random, 2, 7),
                randomInteger(random, 1, 6),
              ]),
            ),
            limit: randomInteger(random, 8, 12),
          },
        },
      ],
      run: ({ learnMerges }, { frequencies, limit }) => learnMerges(frequencies, limit),
      properties: [
        {
          broken: "The same words in another order give other merges.",
          holds: async ({ input, output, run, same }) =>
            same(output, await run({ ...input, frequencies: new Map([...input.frequencies].reverse()) })),
        },
      ],
    }),
  ],
};
