import { UNK, type BeamOptions, type Random } from "mtlab";
import {
  probesOf,
  randomInteger,
  tableDecoder,
  type Case,
  type DecoderTable,
  type Exercise,
} from "mtlab/authoring";
import { drawTable, translationProperties } from "../decoding/translations.probe";

const probe = probesOf<typeof import("./beam-search")>();

type Input = DecoderTable & { options: BeamOptions };

const FORBIDDING = 100;

function cases(random: Random): Case<Input>[] {
  const draw = (about: string, sentences: number, given: Partial<BeamOptions>, unkBias = 0): Case<Input> => {
    const maxLengths = Array.from({ length: sentences }, () => randomInteger(random, 4, 8));
    const options = { beamSize: 3, lengthPenalty: 0, unkPenalty: 0, ...given };
    return { about, input: { options, ...drawTable(random, maxLengths, { endBias: -0.5, unkBias }) } };
  };
  return [
    draw("one sentence and no penalties", 1, {}),
    draw("a batch with no penalties", 6, { beamSize: 2 }),
    draw("a length penalty of 1", 8, { beamSize: 4, lengthPenalty: 1 }),
    draw("a penalty that rules `UNK` out", 2, { unkPenalty: FORBIDDING }, 4),
    draw("both penalties", 8, { lengthPenalty: 0.6, unkPenalty: 1.5 }, 2),
  ];
}

export const exercise: Exercise = {
  title: "Beam search",
  points: 2,
  probes: [
    probe({
      name: "beamSearch",
      cases,
      run: ({ beamSearch }, { options, ...table }) => beamSearch(tableDecoder(table), options),
      properties: [
        ...translationProperties<Input>(),
        {
          broken:
            "A translation holds `UNK` under a huge penalty. The penalty must act at every step of the search.",
          holds: ({ input, output }) => input.options.unkPenalty < FORBIDDING || !output.flat().includes(UNK),
        },
      ],
      forbidLeaks: true,
    }),
  ],
};
