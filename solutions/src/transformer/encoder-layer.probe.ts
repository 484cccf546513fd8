import { maskOfLengths, probesOf, randomTensor, type Exercise, type TensorData } from "mtlab/authoring";
import {
  layouts,
  liveSettings,
  randomEncoderLayer,
  type EncoderLayerData,
  type SettingsData,
} from "./cases.probe";
import { ignoresPadding, keepsSentencesApart } from "./properties.probe";

const probe = probesOf<typeof import("./encoder-layer")>();

type Input = { x: TensorData; sourceMask: TensorData; settings: SettingsData; layer: EncoderLayerData };

export const exercise: Exercise = {
  title: "The encoder layer",
  points: 3,
  probes: [
    probe({
      name: "encoderLayer",
      cases: (random) =>
        layouts(random).map(({ about, width, settings, sources }) => ({
          about,
          input: {
            x: randomTensor(random, [sources.length, Math.max(...sources), width]),
            sourceMask: maskOfLengths(sources),
            settings,
            layer: randomEncoderLayer(random, width),
          },
        })),
      run: ({ encoderLayer }, { x, sourceMask, layer, settings }) =>
        encoderLayer(x, sourceMask, layer, liveSettings(settings)),
      properties: [
        ignoresPadding<Input, "x">("x"),
        keepsSentencesApart<Input, "x" | "sourceMask">("x", "sourceMask"),
      ],
    }),
  ],
};
