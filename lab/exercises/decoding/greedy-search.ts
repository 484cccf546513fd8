import { randomInteger } from "../../shared/random";
import { UNK } from "../../text/tokenizer/special";
import { probesOf, type Exercise } from "../probe/exercise";
import { upTo } from "../probe/inputs";
import { decoderFrom, tableDecoder, type DecoderTable } from "../probe/table-decoder";
import type { Answers } from "./signatures";
import { drawTable, translationProperties } from "./translations";

const probe = probesOf<Answers>();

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
