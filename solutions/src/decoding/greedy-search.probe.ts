import { decoderFrom, UNK } from "mtlab";
import {
  probesOf,
  randomInteger,
  tableDecoder,
  upTo,
  type DecoderTable,
  type Exercise,
} from "mtlab/authoring";
import { drawTable, translationProperties } from "./translations.probe";

const probe = probesOf<typeof import("./greedy-search")>();

/** With `tied`, those tokens share the first place at every step. */
type Input = DecoderTable & { tied?: number[] };

export const exercise: Exercise = {
  title: "Greedy search",
  points: 1,
  probes: [
    probe({
      name: "greedySearch",
      cases: (random): { about: string; input: Input }[] => [
        { about: "one sentence", input: drawTable(random, [4], { endBias: -9 }) },
        { about: "a batch", input: drawTable(random, [7, 3, 9, 5], { vocabSize: 12, endBias: 0.5 }) },
        {
          about: "two tokens that tie",
          input: { tied: [randomInteger(random, UNK + 1, 5), 7], ...drawTable(random, [2]) },
        },
      ],
      run({ greedySearch }, { tied, ...table }) {
        if (!tied) return greedySearch(tableDecoder(table));
        const logProbs = upTo(table.vocabSize).map((id) => Math.log(tied.includes(id) ? 0.35 : 0.05));
        return greedySearch(decoderFrom(table.maxLengths, () => logProbs));
      },
      properties: translationProperties<Input>(),
      forbidLeaks: true,
    }),
  ],
};
