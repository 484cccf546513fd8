import { probesOf, randomTensor, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./torch-loss")>();

export const exercise: Exercise = {
  title: "PyTorch's cross-entropy",
  points: 3,
  probes: [
    probe({
      name: "torchCrossEntropy",
      cases(random) {
        const draw = (
          about: string,
          shape: number[],
          values: number[],
          ignoreIndex = -100,
          smoothing = 0,
        ) => {
          const labels = { dtype: "int32" as const, shape: shape.toSpliced(1, 1), values };
          return { about, input: { scores: randomTensor(random, shape, 2), labels, ignoreIndex, smoothing } };
        };
        return [
          draw("scores [N, V]", [2, 4], [3, 1]),
          draw("a label 0, which counts", [3, 4], [0, 2, 1]),
          draw("scores [B, V, T] with V = T", [2, 3, 3], [1, 2, 1, 2, 2, 1]),
          draw("ignoring the label 2", [2, 5, 3], [4, 2, 2, 0, 1, 3], 2),
          draw("ignoring the label 0, with smoothing 0.3", [5, 3], [1, 0, 2, 0, 1], 0, 0.3),
          draw("labels of −100, with smoothing 0.1", [2, 4, 3], [0, 3, 1, 2, -100, -100], -100, 0.1),
        ];
      },
      run: ({ torchCrossEntropy }, { scores, labels, ignoreIndex, smoothing }) =>
        torchCrossEntropy(scores, labels, ignoreIndex, smoothing),
    }),
  ],
};
