import type { Random } from "mtlab";
import {
  probesOf,
  randomIds,
  randomInteger,
  type Case,
  type Exercise,
  type TensorData,
} from "mtlab/authoring";
import { modelOf, smallModel, VOCABULARY, type ModelData, type ModelSize } from "./small-model.probe";

const probe = probesOf<typeof import("./start-cache")>();

function cases(random: Random): Case<{ source: TensorData; model: ModelData }>[] {
  const draw = (about: string, lengths: number[], size: ModelSize) => ({
    about,
    input: { source: randomIds(random, lengths, VOCABULARY.source), model: smallModel(random, size) },
  });
  return [
    draw("one sentence and one decoder layer", [3], { width: 4, heads: 1, layers: 1 }),
    draw("two decoder layers", [3], { width: 4, heads: 2, layers: 2 }),
    draw("a padded batch", [2, randomInteger(random, 5, 6)], { width: 12, heads: 3, layers: 2 }),
  ];
}

export const exercise: Exercise = {
  title: "Starting the cache",
  points: 2,
  probes: [
    probe({
      name: "startCache",
      cases,
      run: ({ startCache }, { model, source }) => startCache(modelOf(model), source),
      properties: [
        {
          broken: "Nothing has been fed yet, so the position is 0 and `self` is an empty array.",
          holds: ({ output }) => output.position === 0 && output.self.length === 0,
        },
        {
          broken: "`cross` needs one entry for each decoder layer.",
          holds: ({ input, output }) => output.cross.length === input.model.config.decoderLayers,
        },
      ],
    }),
  ],
};
