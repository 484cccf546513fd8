import { tf, type AttentionWeights, type NamedTensors } from "mtlab";
import { linearFromTorch, linearToTorch } from "./torch-linear";

/** The four projections of the `nn.MultiheadAttention` called `name` in this state dict. */
export function attentionFromTorch(state: NamedTensors, name: string): AttentionWeights {
  // BEGIN SOLUTION
  const matrices = tf.split(state[`${name}.in_proj_weight`], 3); // each [Out, In]
  const biases = tf.split(state[`${name}.in_proj_bias`], 3);
  const [query, key, value] = matrices.map((matrix, i) => ({ weight: matrix.transpose(), bias: biases[i] }));
  return { query, key, value, output: linearFromTorch(state, `${name}.out_proj`) };
  // END SOLUTION
}

/** The entries of a state dict for an `nn.MultiheadAttention` called `name` with these projections. */
export function attentionToTorch(weights: AttentionWeights, name: string): NamedTensors {
  // BEGIN SOLUTION
  const packed = [weights.query, weights.key, weights.value];
  return {
    [`${name}.in_proj_weight`]: tf.concat(packed.map(({ weight }) => weight.transpose())), // [3D, D]
    [`${name}.in_proj_bias`]: tf.concat(packed.map(({ bias }) => bias)),
    ...linearToTorch(weights.output, `${name}.out_proj`),
  };
  // END SOLUTION
}
