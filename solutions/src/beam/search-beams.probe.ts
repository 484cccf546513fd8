import { EOS, type Hypothesis, type Random } from "mtlab";
import {
  probesOf,
  randomInteger,
  randomTable,
  tableDecoder,
  type Case,
  type DecoderTable,
  type Exercise,
  type Property,
} from "mtlab/authoring";
import { drawTable } from "../decoding/translations.probe";
import { essentials } from "./hypotheses.probe";

const probe = probesOf<typeof import("./search-beams")>();

type Input = DecoderTable & { beamSize: number };

function cases(random: Random): Case<Input>[] {
  const draw = (about: string, beamSize: number, maxLengths: number[], more: Partial<DecoderTable>) => ({
    about,
    input: { beamSize, ...drawTable(random, maxLengths, { spread: 1, ...more }) },
  });
  return [
    draw("one sentence and a beam of 1", 1, [3], { endBias: -9 }),
    draw("one sentence and a beam of 3", 3, [5], { endBias: -9 }),
    draw("hypotheses that finish at different steps", 5, [8], { endBias: 0.3 }),
    draw("two sentences", 2, [4, 4], { endBias: -9 }),
    draw("beams that narrow at different steps", randomInteger(random, 3, 4), [5, 2, 8, 6], { endBias: 0 }),
    draw("a beam wider than the vocabulary", 7, [3], { vocabSize: 6 }),
  ];
}

const properties: Property<Input, Hypothesis[][]>[] = [
  {
    broken: "Each sentence must end with `beamSize` finished hypotheses.",
    holds: ({ input, output }) =>
      output.length === input.maxLengths.length && output.every(({ length }) => length === input.beamSize),
  },
  {
    broken: "A sentence has the same hypothesis twice, so part of its beam is wasted.",
    holds: ({ output }) =>
      output.every((all) => new Set(all.map(({ tokens }) => `${tokens}`)).size === all.length),
  },
  {
    broken: "A hypothesis must stop at its first `EOS`, or else at its own sentence's maximum length.",
    holds: ({ input, output }) =>
      output.every((all, sentence) =>
        all.every(({ tokens }) => tokens.length === (tokens.indexOf(EOS) + 1 || input.maxLengths[sentence])),
      ),
  },
  {
    broken:
      "A score is not the sum of its own tokens' log-probabilities. " +
      "The decoder's rows may have slipped out of line with the live hypotheses.",
    holds({ input, output, same }) {
      const next = randomTable(input);
      const scoreOf = (sentence: number, tokens: number[]): number =>
        tokens.reduce((sum, token, i) => sum + next(sentence, tokens.slice(0, i))[token], 0);
      return output.every((all, sentence) =>
        all.every(({ tokens, score }) => same(score, scoreOf(sentence, tokens))),
      );
    },
  },
];

export const exercise: Exercise = {
  title: "The beam's loop",
  points: 5,
  probes: [
    probe({
      name: "searchBeams",
      cases,
      run({ searchBeams }, { beamSize, ...table }) {
        const found = searchBeams(tableDecoder(table), beamSize);
        if (!Array.isArray(found) || !found.every(Array.isArray)) return found;
        // A sentence's hypotheses may come in any order.
        return found.map((all) => all.map(essentials).sort((a, b) => b.score - a.score));
      },
      properties,
      forbidLeaks: true,
    }),
  ],
};
