import { dense, type AttentionWeights, type Tensor } from "mtlab";
import { probesOf, randomAttention, randomInteger, randomTensor, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./ablate-head")>();

/**
 * A head can be silenced in several ways, so what is compared is what the block does. In this stand-in for
 * attention, each head lets through a share of its value that its query and key decide.
 */
function outputOf(block: AttentionWeights, x: Tensor, heads: number): Tensor {
  const [query, key, value] = [block.query, block.key, block.value].map((it) =>
    dense(x, it).reshape([heads, -1]),
  );
  return dense(value.mul(query.mul(key).sum(1, true).sigmoid()).reshape(x.shape), block.output);
}

export const exercise: Exercise = {
  title: "Ablating a head",
  points: 3,
  probes: [
    probe({
      name: "ablateHead",
      cases: (random) => {
        const of = (about: string, width: number, head: number, heads: number) => ({
          about,
          input: { block: randomAttention(random, width), head, heads, x: randomTensor(random, [1, width]) },
        });
        return [
          of("the first of two heads", 4, 0, 2),
          of("the last of two heads", 6, 1, 2),
          of("a middle one of four heads", 12, randomInteger(random, 1, 2), 4),
          of("the only head", 3, 0, 1),
        ];
      },
      run: ({ ablateHead }, { block, head, heads, x }) => ({
        outputOfBlock: outputOf(ablateHead(block, head, heads), x, heads),
      }),
    }),
  ],
};
