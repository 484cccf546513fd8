import type { Random } from "mtlab";
import { randomInteger, type Case } from "mtlab/authoring";
import type { Sizes } from "./parameter-count";

/** A count is right or wrong, however large it is. */
export const EXACT = { absolute: 1e-6, relative: 1e-12 };

type Input = { sizes: Sizes; batch: number; sourceLength: number; targetLength: number };

/** No two sizes of a case are equal, so that none can stand in for another. */
export function sizeCases(random: Random): Case<Input>[] {
  const draw = (about: string, heads: number, encoderLayers: number, decoderLayers: number): Case<Input> => ({
    about,
    input: {
      sizes: {
        vocabSize: randomInteger(random, 100, 140),
        embedDim: 12 * randomInteger(random, 2, 3),
        hiddenDim: 10 * randomInteger(random, 4, 7) + 1,
        heads,
        encoderLayers,
        decoderLayers,
      },
      batch: randomInteger(random, 7, 9),
      sourceLength: randomInteger(random, 15, 19),
      targetLength: randomInteger(random, 10, 13),
    },
  });
  return [
    draw("an encoder of one layer, and no decoder layer", 2, 1, 0),
    draw("a decoder of one layer, and no encoder layer", 3, 0, 1),
    draw("three encoder layers and two decoder layers", 4, 3, 2),
    draw("two encoder layers and five decoder layers", 6, 2, 5),
  ];
}
