import { probesOf, randomInteger, type Exercise } from "mtlab/authoring";
import { FINISHED_TOKENIZERS, mapOf, randomWord, several } from "./cases.probe";

const probe = probesOf<typeof import("./best-pair")>();

export const exercise: Exercise = {
  title: "Choosing a pair",
  points: 1,
  forbidden: FINISHED_TOKENIZERS,
  probes: [
    probe({
      name: "bestPair",
      cases: (random) => [
        { about: "a clear winner", input: { counts: mapOf({ "a t": 2, "ch at": 10, "t s": 9 }) } },
        { about: "a tie of three", input: { counts: mapOf({ "h a": 6, "c h": 6, "r a": 6, "a t": 1 }) } },
        { about: "a tie with equal left pieces", input: { counts: mapOf({ "e t": 4, "e n": 4, "e s": 4 }) } },
        {
          about: "a tie between a short and a long left piece",
          input: { counts: mapOf({ "an e": 3, "a s": 3 }) },
        },
        {
          about: "a tie with a capital, an accent and the mark",
          input: { counts: mapOf({ "é t": 2, "▁ a": 2, "Z o": 2, "a b": 2 }) },
        },
        { about: "one pair that occurs once", input: { counts: mapOf({ "o u": 1 }) } },
        { about: "no pair at all", input: { counts: mapOf({}) } },
        ...[6, 12].map((size) => ({
          about: "many pairs",
          input: {
            counts: new Map(
              several(random, size, size + 4, (): [string, number] => [
                randomWord(random, 1, 2) + " " + randomWord(random, 1, 2),
                randomInteger(random, 1, 3),
              ]),
            ),
          },
        })),
      ],
      run: ({ bestPair }, { counts }) => bestPair(counts),
      properties: [
        {
          broken: "The same counts in another order give another pair. A tie is settled by the keys alone.",
          holds: async ({ input, output, run, same }) =>
            same(output, await run({ counts: new Map([...input.counts].reverse()) })),
        },
      ],
    }),
  ],
};
