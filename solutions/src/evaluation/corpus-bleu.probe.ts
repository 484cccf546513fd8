import { corpusBleu } from "mtlab";
import { probesOf, randomInteger, upTo, type Exercise } from "mtlab/authoring";
import { nearMiss } from "./cases.probe";

const probe = probesOf<typeof import("./corpus-bleu")>();

export const exercise: Exercise = {
  title: "BLEU",
  points: 2,
  forbidden: ["corpusBleu"],
  probes: [
    probe({
      name: "bleu",
      cases: (random) => {
        const drawn = (about: string, pairs: { hypothesis: string; reference: string }[]) => ({
          about,
          input: {
            hypotheses: pairs.map((pair) => pair.hypothesis),
            references: pairs.map((pair) => pair.reference),
          },
        });
        const length = (): number => randomInteger(random, 6, 12);
        return [
          drawn("one sentence", [nearMiss(random, 6, 8)]),
          drawn("one translation that is too short, and one too long", [
            nearMiss(random, 5, 9),
            nearMiss(random, 12, 7),
          ]),
          drawn("a sentence with no matching 4-gram", [
            nearMiss(random, 7, 7),
            { hypothesis: "It rains.", reference: "It is raining." },
          ]),
          drawn("an empty translation", [
            { hypothesis: "", reference: "Don't wait, it's $3.50!" },
            nearMiss(random, 8, 8),
          ]),
          drawn(
            "eight sentences",
            upTo(8).map(() => nearMiss(random, length(), length())),
          ),
        ];
      },
      run: ({ bleu }, { hypotheses, references }) => bleu(hypotheses, references),
      properties: [
        {
          broken: "The score changed when the test set was given twice over.",
          holds: async ({ input: { hypotheses, references }, output, run, same }) =>
            same(
              output,
              await run({
                hypotheses: [...hypotheses, ...hypotheses],
                references: [...references, ...references],
              }),
            ),
        },
        {
          broken: "The score differs from sacreBLEU's.",
          holds: ({ input, output, same }) =>
            same(output, corpusBleu(input.hypotheses, [input.references]).score),
        },
      ],
    }),
  ],
};
