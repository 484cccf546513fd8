import {
  mapTensor,
  maskOfLengths,
  probesOf,
  randomTensor,
  type Exercise,
  type TensorData,
} from "mtlab/authoring";
import {
  layouts,
  liveSettings,
  randomDecoderLayer,
  type DecoderLayerData,
  type SettingsData,
} from "./cases.probe";
import { firstPositionHolds, FUTURE_SEEN, ignoresPadding, keepsSentencesApart } from "./properties.probe";

const probe = probesOf<typeof import("./decoder-layer")>();

type Sentences = "x" | "memory" | "sourceMask";
type Input = Record<Sentences, TensorData> & { settings: SettingsData; layer: DecoderLayerData };

export const exercise: Exercise = {
  title: "The decoder layer",
  points: 4,
  probes: [
    probe({
      name: "decoderLayer",
      cases: (random) =>
        layouts(random).map(({ about, width, settings, sources, length }) => ({
          about,
          input: {
            x: randomTensor(random, [sources.length, length, width]),
            memory: randomTensor(random, [sources.length, Math.max(...sources), width]),
            sourceMask: maskOfLengths(sources),
            settings,
            layer: randomDecoderLayer(random, width),
          },
        })),
      run: ({ decoderLayer }, { x, memory, sourceMask, layer, settings }) =>
        decoderLayer(x, memory, sourceMask, layer, liveSettings(settings)),
      properties: [
        firstPositionHolds<Input, "x">("x", FUTURE_SEEN),
        {
          broken: "The memory has no effect on the result, so the layer never reads the source.",
          holds: async ({ input, output, run, same }) =>
            !same(await run({ ...input, memory: mapTensor(input.memory, (value) => 1 - value) }), output),
        },
        ignoresPadding<Input, "memory">("memory"),
        keepsSentencesApart<Input, Sentences>("x", "memory", "sourceMask"),
      ],
    }),
  ],
};
