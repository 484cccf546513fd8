import { at, mapTensor, randomIds, randomInteger, randomTensor, tensorOf, upTo } from "mtlab/authoring";
import type { Exercise, TensorData } from "mtlab/authoring";
import { ownGradientProbes } from "./cases.probe";

const probe = ownGradientProbes<typeof import("./softmax-backward")>();

/** Scales each row to add up to 1. */
function asShares(x: TensorData): TensorData {
  const columns = upTo(x.shape[x.shape.length - 1]);
  return mapTensor(
    x,
    (value, index) => value / columns.reduce((sum, i) => sum + at(x, index.with(-1, i)), 0),
  );
}

export const exercise: Exercise = {
  title: "Softmax and cross-entropy, backwards",
  points: 4,
  probes: [
    probe({
      name: "softmaxBackward",
      cases: (random) => {
        const of = (about: string, shape: number[], isSeen: (index: number[]) => boolean = () => true) => {
          const y = asShares(tensorOf(shape, (index) => (isSeen(index) ? 0.1 + random() : 0)));
          return { about, input: { y, dy: randomTensor(random, shape) } };
        };
        return [
          of("one row", [3]),
          of("as many rows as columns", [3, 3]),
          of("three axes", [2, 3, randomInteger(random, 4, 5)]),
          of("a mask that has made some weights 0", [3, 3], ([query, key]) => key <= query),
        ];
      },
      run: ({ softmaxBackward }, { y, dy }) => softmaxBackward(y, dy),
    }),
    probe({
      name: "crossEntropyBackward",
      cases: (random) => {
        const of = (about: string, lengths: number[], dy = 1) => {
          const labels = randomIds(random, lengths, 6);
          const logits = randomTensor(random, [...labels.shape, 6]);
          return { about, input: { logits, labels, dy: tensorOf([], () => dy) } };
        };
        const { input } = of("", [2]);
        const isLabel = ([b, t, id]: number[]): boolean => id === at(input.labels, [b, t]);
        const farApart = mapTensor(input.logits, (value, index) => value + (isLabel(index) ? -200 : 200));
        return [
          of("one label", [1]),
          of("two sentences with no padding", [3, 3]),
          of("a batch with padding", [1, 3]),
          of("a dy that is not 1", [2], -0.5),
          { about: "labels that the model thinks all but impossible", input: { ...input, logits: farApart } },
        ];
      },
      run: ({ crossEntropyBackward }, { logits, labels, dy }) => crossEntropyBackward(logits, labels, dy),
    }),
  ],
};
