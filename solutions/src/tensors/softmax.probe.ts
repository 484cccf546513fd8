import { tf } from "mtlab";
import {
  intercept,
  mapTensor,
  probesOf,
  randomInteger,
  randomTensor,
  upTo,
  type Exercise,
} from "mtlab/authoring";

const probe = probesOf<typeof import("./softmax")>();

/** `tf.softmax` is no export of ours, so `forbidden` can't withhold it. However it is reached, it runs this kernel. */
function withoutBuiltIn<Result>(work: () => Result): Result {
  const stop = intercept(({ name }, run) => {
    if (name === tf.Softmax) throw new Error("The built-in softmax is what this exercise asks you to write.");
    return run();
  });
  try {
    return work();
  } finally {
    stop();
  }
}

export const exercise: Exercise = {
  title: "Softmax",
  points: 2,
  forbidden: ["maskedSoftmax", "labelLogProbs"],
  probes: [
    probe({
      name: "softmax",
      cases: (random) => {
        const scores = (about: string, shape: number[], offset: (index: number[]) => number = () => 0) => ({
          about,
          input: { scores: mapTensor(randomTensor(random, shape), (value, index) => value + offset(index)) },
        });
        return [
          scores("one row of three scores", [3]),
          scores("two rows of three scores", [2, 3]),
          scores("three rows of three scores", [3, 3]),
          scores("scores with three axes", [2, 3, randomInteger(random, 4, 6)]),
          scores("scores near 200", [3], () => 200),
          scores("one row near 200 and one near −200", [2, 3], ([row]) => 200 - 400 * row),
          scores("scores that lie 400 apart in one row", [4], ([column]) => (column < 2 ? 200 : -200)),
        ];
      },
      run: ({ softmax }, { scores }) => withoutBuiltIn(() => softmax(scores)),
      properties: [
        {
          broken:
            "The result holds NaN or Infinity. A power was too large for a float32, or a whole row's were too small.",
          holds: ({ output }) => output.values.every(Number.isFinite),
        },
        {
          broken: "The probabilities along the last axis don't add up to 1.",
          holds: ({ output: { shape, values }, same }) => {
            const size = shape[shape.length - 1];
            const rows = upTo(values.length / size).map((row) => values.slice(row * size, (row + 1) * size));
            return rows.every((row) =>
              same(
                row.reduce((sum, value) => sum + value),
                1,
              ),
            );
          },
        },
      ],
    }),
  ],
};
