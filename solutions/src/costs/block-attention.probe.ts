import { tf, type Random } from "mtlab";
import { probesOf, randomTensor, type Case, type Exercise, type TensorData } from "mtlab/authoring";

const probe = probesOf<typeof import("./block-attention")>();

type Input = Record<"queries" | "keys" | "values", TensorData> & { blockSize: number; causal: boolean };

function draw(
  random: Random,
  about: string,
  [batch, heads, queries, keys]: number[],
  blockSize: number,
  causal = false,
): Case<Input> {
  const rows = (count: number): TensorData => randomTensor(random, [batch, heads, count, 4]);
  return {
    about,
    input: { queries: rows(queries), keys: rows(keys), values: rows(keys), blockSize, causal },
  };
}

export const exercise: Exercise = {
  title: "Attention in blocks",
  points: 4,
  probes: [
    probe({
      name: "blockAttention",
      cases: (random) => [
        draw(random, "three keys in one block", [1, 1, 2, 3], 3),
        draw(random, "six keys in blocks of two", [1, 1, 3, 6], 2),
        draw(random, "a batch, and a last block that is not full", [2, 3, 2, 7], 3),
        draw(random, "causal attention in one block", [1, 1, 3, 3], 3, true),
        draw(random, "causal attention in three blocks", [1, 2, 6, 6], 2, true),
        draw(random, "a block size above the number of keys", [1, 1, 2, 3], 8),
      ],
      run: ({ blockAttention }, { queries, keys, values, blockSize, causal }) =>
        blockAttention(queries, keys, values, blockSize, causal),
    }),
    probe({
      name: "blockAttention",
      cases: () =>
        [false, true].map((causal) => ({
          about: `512 positions in blocks of 16${causal ? ", causal" : ""}`,
          input: { length: 512, blockSize: 16, causal },
        })),
      async run({ blockAttention }, { length, blockSize, causal }) {
        const before = tf.memory().numBytes;
        const { peakBytes } = await tf.profile(() =>
          tf.tidy(() => {
            const [queries, keys, values] = [1, 2, 3].map((value) => tf.fill([1, 1, length, 2], value));
            blockAttention(queries, keys, values, blockSize, causal);
          }),
        );
        return { smallerThanAllScores: peakBytes - before < 4 * length ** 2 };
      },
      properties: [
        {
          broken: "At its peak it holds as much memory as all the T × S scores would take.",
          onlyIfRight: true,
          holds: ({ output }) => output.smallerThanAllScores,
        },
      ],
    }),
  ],
};
