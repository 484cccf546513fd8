import {
  probesOf,
  randomInteger,
  tensorOf,
  type Case,
  type Exercise,
  type TensorData,
} from "mtlab/authoring";

const probe = probesOf<typeof import("./torch-masks")>();

type Input = { shape: number[]; attnMask?: TensorData; keyPaddingMask?: TensorData };

const future = (length: number): TensorData => tensorOf([length, length], ([t, s]) => s > t, "bool");
const padding = (lengths: number[]): TensorData =>
  tensorOf([lengths.length, Math.max(...lengths)], ([b, s]) => s >= lengths[b], "bool");

export const exercise: Exercise = {
  title: "PyTorch's masks",
  points: 3,
  probes: [
    probe({
      name: "maskFromTorch",
      cases(random): Case<Input>[] {
        const scattered = (shape: number[]): TensorData => tensorOf(shape, () => random() < 0.4, "bool");
        const short = randomInteger(random, 1, 3);
        return [
          { about: "a mask that hides the future", input: { shape: [1, 1, 3, 3], attnMask: future(3) } },
          { about: "padding alone", input: { shape: [2, 1, 2, 3], keyPaddingMask: padding([3, 1]) } },
          {
            about: "both masks",
            input: { shape: [4, 2, 4, 4], attnMask: future(4), keyPaddingMask: padding([short, 4, 2, 3]) },
          },
          {
            about: "a mask for each head of each sentence",
            input: { shape: [2, 3, 4, 5], attnMask: scattered([6, 4, 5]) },
          },
          { about: "no mask", input: { shape: [2, 2, 1, 3] } },
        ];
      },
      run: ({ maskFromTorch }, { shape, attnMask, keyPaddingMask }) =>
        maskFromTorch(shape, attnMask, keyPaddingMask),
    }),
  ],
};
