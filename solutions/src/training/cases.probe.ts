// Batches and a model for the probes of a training step. The model is no Transformer, so that these
// exercises rest on no other lesson.
import { BOS, EOS, PAD, tf, UNK, type Random, type Tensor } from "mtlab";
import {
  randomIds,
  randomInteger,
  randomTensor,
  tensorOf,
  type Case,
  type Live,
  type TensorData,
} from "mtlab/authoring";

const VOCAB_SIZE = 7;

export type BatchData = Record<"source" | "target" | "labels", TensorData>;

export interface StepData {
  batches: BatchData[];
  /** A number for each id, and a pair [[scale, offset]]. */
  weights: TensorData[];
}

/** Shifted as in a true batch, so that every right way to count the real labels gives the same. */
function drawTranslations(random: Random, lengths: number[]): Omit<BatchData, "source"> {
  const rows = lengths.map((length) =>
    Array.from({ length: length - 1 }, () => randomInteger(random, UNK + 1, VOCAB_SIZE - 1)),
  );
  const padded = (framed: number[][]): TensorData =>
    tensorOf([lengths.length, Math.max(...lengths)], ([b, t]) => framed[b][t] ?? PAD, "int32");
  return {
    target: padded(rows.map((row) => [BOS, ...row])),
    labels: padded(rows.map((row) => [...row, EOS])),
  };
}

/** `lengths` has the number of real labels of each sentence of each batch. */
export function drawStep(random: Random, about: string, lengths: number[][]): Case<StepData> {
  const batches = lengths.map((own) => ({
    source: randomIds(
      random,
      own.map((length) => 9 - length),
      VOCAB_SIZE,
    ),
    ...drawTranslations(random, own),
  }));
  return {
    about,
    input: { batches, weights: [randomTensor(random, [VOCAB_SIZE]), randomTensor(random, [1, 2])] },
  };
}

export function stepCases(random: Random): Case<StepData>[] {
  return [
    drawStep(random, "one batch", [[2]]),
    drawStep(random, "two batches with as many labels each", [[3], [3]]),
    drawStep(random, "two batches of different sizes, with no padding", [[1], [3, 3]]),
    drawStep(random, "three padded batches", [[randomInteger(random, 6, 8), 1], [2], [3, 4, 3]]),
  ];
}

/** A mean over the real labels, as a true loss is: the squared error of a guess at each label's id. */
export function standInLoss([table, line]: Tensor[], { target, labels }: Live<BatchData>): Tensor {
  const [scale, offset] = tf.unstack(line.flatten());
  const guesses = tf.gather(table, target).mul(scale).add(offset);
  const real = labels.notEqual(PAD).toFloat();
  return guesses.sub(labels.toFloat()).square().mul(real).sum().div(real.sum());
}
