import { PAD, type Model, type Random } from "mtlab";
import {
  at,
  probesOf,
  randomIds,
  randomTensor,
  take,
  tensorOf,
  upTo,
  type Case,
  type Exercise,
  type Live,
  type Property,
  type TensorData,
} from "mtlab/authoring";
import type { DecoderLayerData, EncoderLayerData, Layout, NormData, SettingsData } from "./cases.probe";
import { layouts, liveSettings, randomDecoderLayer, randomEncoderLayer, randomNorm } from "./cases.probe";
import {
  firstPositionHolds,
  FUTURE_SEEN,
  keepsSentencesApart,
  PADDING_SEEN,
  repeats,
} from "./properties.probe";

const probe = probesOf<typeof import("./transformer")>();

const VOCAB_SIZE = 9;

interface ModelData extends SettingsData {
  sourceEmbedding: TensorData;
  targetEmbedding: TensorData;
  outputEmbedding: TensorData;
  encoderLayers: EncoderLayerData[];
  encoderNorm: NormData;
  decoderLayers: DecoderLayerData[];
  decoderNorm: NormData;
}

type Sentences = { source: TensorData; target: TensorData; model: ModelData };
type WithMemory = Sentences & { memory: TensorData };

/** The three tables differ, so that taking the wrong one shows. */
function randomModel(random: Random, width: number, depths: number[], settings: SettingsData): ModelData {
  const table = (): TensorData => randomTensor(random, [VOCAB_SIZE, width], 0.5);
  return {
    ...settings,
    sourceEmbedding: table(),
    targetEmbedding: table(),
    outputEmbedding: table(),
    encoderLayers: upTo(depths[0]).map(() => randomEncoderLayer(random, width)),
    encoderNorm: randomNorm(random, width),
    decoderLayers: upTo(depths[1]).map(() => randomDecoderLayer(random, width)),
    decoderNorm: randomNorm(random, width),
  };
}

function liveModel({ training, ...model }: Live<ModelData>): Model {
  return { ...model, ...liveSettings({ ...model, training }) };
}

function draw(random: Random, layout: Layout, depths = [1, 1]): Case<Sentences> {
  const { about, width, settings, sources, length } = layout;
  const source = randomIds(random, sources, VOCAB_SIZE);
  const target = randomIds(
    random,
    upTo(sources.length).map((b) => length - b),
    VOCAB_SIZE,
  );
  return { about, input: { source, target, model: randomModel(random, width, depths, settings) } };
}

function cases(random: Random): Case<Sentences>[] {
  const [smallest, deep, ...others] = layouts(random);
  return [
    draw(random, { ...smallest, about: "one layer on each side" }),
    draw(random, { ...deep, about: "two encoder layers and three decoder layers" }, [2, 3]),
    ...others.map((layout) => draw(random, { ...layout, width: 6 })),
  ];
}

function withMemory(random: Random, { about, input }: Case<Sentences>): Case<WithMemory> {
  const [, width] = input.model.sourceEmbedding.shape;
  return { about, input: { memory: randomTensor(random, [...input.source.shape, width]), ...input } };
}

const ignoresMorePadding: Property<Sentences, TensorData> = {
  broken: PADDING_SEEN,
  async holds({ input, output, run, same }) {
    const [batch, length] = input.source.shape;
    const source = tensorOf(
      [batch, length + 2],
      ([b, s]) => (s < length ? at(input.source, [b, s]) : PAD),
      "int32",
    );
    return same(take(await run({ ...input, source }), 1, upTo(output.shape[1])), output);
  },
};

export const exercise: Exercise = {
  title: "The whole model",
  points: 5,
  probes: [
    probe({
      name: "encode",
      cases: (random) => {
        const about = "two calls on the same input, at evaluation";
        return [draw(random, { ...layouts(random)[1], about, sources: [20, 20, 20] })];
      },
      run: ({ encode }, { model, source }) => repeats(() => encode(liveModel(model), source)),
    }),
    probe({
      name: "encode",
      cases,
      run: ({ encode }, { model, source }) => encode(liveModel(model), source),
      properties: [ignoresMorePadding, keepsSentencesApart<Sentences, "source">("source")],
    }),
    probe({
      name: "decode",
      cases: (random) => cases(random).map((given) => withMemory(random, given)),
      run: ({ decode }, { model, target, memory, source }) =>
        decode(liveModel(model), target, memory, source),
      properties: [
        firstPositionHolds<WithMemory, "target">("target", FUTURE_SEEN),
        keepsSentencesApart<WithMemory, "source" | "target" | "memory">("source", "target", "memory"),
      ],
    }),
    probe({
      name: "outputLogits",
      cases: (random) =>
        [
          { about: "states [B, D]", shape: [2, 4], training: false },
          { about: "states [B, T, D]", shape: [2, 3, 6], training: false },
          { about: "a model in training", shape: [1, 2, 6], training: true },
        ].map(({ about, shape, training }) => ({
          about,
          input: {
            states: randomTensor(random, shape),
            model: randomModel(random, shape[shape.length - 1], [0, 0], {
              heads: 2,
              postNorm: false,
              training,
            }),
          },
        })),
      run: ({ outputLogits }, { model, states }) => outputLogits(liveModel(model), states),
    }),
    probe({
      name: "transformer",
      cases: (random) => cases(random).slice(0, 3),
      run: ({ transformer }, { model, source, target }) => transformer(liveModel(model), source, target),
      properties: [firstPositionHolds<Sentences, "target">("target", FUTURE_SEEN), ignoresMorePadding],
    }),
  ],
};
