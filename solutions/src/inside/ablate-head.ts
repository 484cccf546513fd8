import { tf, type AttentionWeights } from "mtlab";

/** Weights for a block that works like this one, except that head number `head` of `heads` contributes nothing. */
export function ablateHead(block: AttentionWeights, head: number, heads: number): AttentionWeights {
  // BEGIN SOLUTION
  const { weight, bias } = block.output;
  const [width] = weight.shape;
  const keeps = Array.from({ length: width }, (_, row) => [
    Math.floor(row / (width / heads)) === head ? 0 : 1,
  ]);
  return { ...block, output: { weight: weight.mul(tf.tensor(keeps)), bias } };
  // END SOLUTION
}
