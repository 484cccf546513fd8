// Random weights and settings that this lesson's probes share. Gains and biases are random too.
import { tf, type Random, type Settings, type Tensor } from "mtlab";
import {
  mapTensor,
  randomAttention,
  randomDense,
  randomInteger,
  randomTensor,
  upTo,
  type DenseData,
  type TensorData,
} from "mtlab/authoring";

export type NormData = Record<"gain" | "bias", TensorData>;
export type FeedForwardData = Record<"expand" | "contract", DenseData>;

export interface EncoderLayerData {
  selfNorm: NormData;
  selfAttention: ReturnType<typeof randomAttention>;
  feedForwardNorm: NormData;
  feedForward: FeedForwardData;
}

export interface DecoderLayerData extends EncoderLayerData {
  crossNorm: NormData;
  crossAttention: ReturnType<typeof randomAttention>;
}

export interface SettingsData {
  heads: number;
  postNorm: boolean;
  training: boolean;
}

export function randomNorm(random: Random, width: number): NormData {
  const gain = mapTensor(randomTensor(random, [width], 0.3), (value) => Math.round(100 + 100 * value) / 100);
  return { gain, bias: randomTensor(random, [width], 0.5) };
}

export function randomFeedForward(random: Random, width: number, hidden: number): FeedForwardData {
  return { expand: randomDense(random, width, hidden), contract: randomDense(random, hidden, width) };
}

export function randomEncoderLayer(random: Random, width: number): EncoderLayerData {
  return {
    selfNorm: randomNorm(random, width),
    selfAttention: randomAttention(random, width),
    feedForwardNorm: randomNorm(random, width),
    feedForward: randomFeedForward(random, width, width + 3),
  };
}

export function randomDecoderLayer(random: Random, width: number): DecoderLayerData {
  return {
    ...randomEncoderLayer(random, width),
    crossNorm: randomNorm(random, width),
    crossAttention: randomAttention(random, width),
  };
}

/** Stands in for dropout. It drops every third column, so a result doesn't depend on the order of the calls. */
function dropColumns(x: Tensor): Tensor {
  return x.mul(tf.tensor(upTo(x.shape[x.rank - 1]).map((column) => (column % 3 === 1 ? 0 : 1.5))));
}

export function liveSettings({ heads, postNorm, training }: SettingsData): Settings {
  return { heads, postNorm, dropout: training ? dropColumns : (x) => x };
}

export interface Layout {
  about: string;
  width: number;
  settings: SettingsData;
  /** For each sentence, how many real tokens its source has. */
  sources: number[];
  /** T */
  length: number;
}

/** From the smallest up. The first has S = T, so that a mix-up of the two sides gives numbers to recognize. */
export function layouts(random: Random): Layout[] {
  const plain = { heads: 2, postNorm: false, training: false };
  const longest = randomInteger(random, 6, 7);
  return [
    {
      about: "one sentence and one head",
      width: 4,
      settings: { ...plain, heads: 1 },
      sources: [3],
      length: 3,
    },
    { about: "two heads", width: 6, settings: plain, sources: [5], length: 4 },
    {
      about: "a padded batch",
      width: 12,
      settings: { ...plain, heads: 3 },
      sources: [3, longest],
      length: 5,
    },
    { about: "a post-norm model", width: 6, settings: { ...plain, postNorm: true }, sources: [4], length: 3 },
    {
      about: "a model in training, with a stand-in for dropout that drops every third column",
      width: 6,
      settings: { ...plain, training: true },
      sources: [4],
      length: 3,
    },
  ];
}
