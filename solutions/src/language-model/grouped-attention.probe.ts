import { tf, type Random } from "mtlab";
import { probesOf, randomTensor, tensorOf, type Case, type Exercise, type TensorData } from "mtlab/authoring";
import { drawPast, maskAfter } from "./cases.probe";

const probe = probesOf<typeof import("./grouped-attention")>();

type Input = { queries: TensorData; seen: ReturnType<typeof drawPast>; mask?: TensorData };

function draw(
  random: Random,
  about: string,
  [batch, heads, groups, length, keys]: number[],
  mask?: TensorData,
): Case<Input> {
  return {
    about,
    input: {
      queries: randomTensor(random, [batch, heads, length, 4]),
      seen: drawPast(random, [batch, groups, keys, 4]),
      mask,
    },
  };
}

export const exercise: Exercise = {
  title: "Grouped-query attention",
  points: 3,
  probes: [
    probe({
      name: "groupedAttention",
      cases: (random) => [
        draw(random, "four heads in two groups", [1, 4, 2, 1, 3]),
        draw(random, "two heads in one group", [1, 2, 1, 2, 3]),
        draw(random, "a group for each head", [1, 2, 2, 1, 3]),
        draw(random, "six heads in two groups, and a mask [T, S]", [1, 6, 2, 2, 4], maskAfter(2, 2)),
        draw(
          random,
          "a batch, and a mask [B, 1, T, S]",
          [2, 6, 3, 2, 5],
          tensorOf([2, 1, 2, 5], ([b, , t, s]) => s >= b && s <= 3 + t, "bool"),
        ),
      ],
      run: ({ groupedAttention }, { queries, seen, mask }) => groupedAttention(queries, seen, mask),
    }),
    probe({
      name: "groupedAttention",
      cases: (random) => [
        draw(random, "its gradient with respect to the keys", [1, 4, 2, 2, 3], maskAfter(1, 2)),
      ],
      run: ({ groupedAttention }, { queries, seen, mask }) =>
        tf.grad((keys) =>
          groupedAttention(queries, { ...seen, keys }, mask)
            .square()
            .sum(),
        )(seen.keys),
    }),
  ],
};
