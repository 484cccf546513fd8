import type { Random } from "mtlab";
import {
  probesOf,
  randomAttention,
  randomTensor,
  type Case,
  type Exercise,
  type TensorData,
} from "mtlab/authoring";
import { layouts } from "./cases.probe";
import { ignoresFuture, ignoresPadding, keepsSentencesApart } from "./properties.probe";

const probe = probesOf<typeof import("./multi-head-attention")>();

interface Input {
  x: TensorData;
  keys: TensorData;
  values: TensorData;
  heads: number;
  mask?: TensorData;
  weights: ReturnType<typeof randomAttention>;
}

function cases(random: Random): Case<Input>[] {
  return layouts(random).map(({ about, batch, heads, queries, keys: length, headWidth, mask }) => {
    const x = randomTensor(random, [batch, queries, heads * headWidth]);
    const [keys, values] = [0, 1].map(() => randomTensor(random, [batch, heads, length, headWidth]));
    return {
      about,
      input: { x, keys, values, heads, mask, weights: randomAttention(random, heads * headWidth) },
    };
  });
}

export const exercise: Exercise = {
  title: "Multi-head attention",
  points: 4,
  probes: [
    probe({
      name: "keysAndValues",
      cases: (random) =>
        [
          { about: "one head", shape: [1, 2, 3], heads: 1 },
          { about: "two heads", shape: [1, 3, 8], heads: 2 },
          { about: "a batch with three heads", shape: [2, 5, 12], heads: 3 },
        ].map(({ about, shape, heads }) => ({
          about,
          input: { x: randomTensor(random, shape), heads, weights: randomAttention(random, shape[2]) },
        })),
      run: ({ keysAndValues }, { x, weights, heads }) => keysAndValues(x, weights, heads),
    }),
    probe({
      name: "multiHeadAttention",
      cases,
      run: ({ multiHeadAttention }, { x, keys, values, weights, heads, mask }) =>
        multiHeadAttention(x, { keys, values }, weights, heads, mask),
      properties: [
        ignoresPadding<Input>(["keys", "values"]),
        ignoresFuture<Input>(["keys", "values"]),
        keepsSentencesApart<Input>(["x", "keys", "values", "mask"]),
      ],
    }),
  ],
};
