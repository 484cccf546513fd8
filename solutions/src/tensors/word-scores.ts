import { tf, type Tensor } from "mtlab";

/** The dot product of every state with every word: [T, D] and [V, D] → [T, V]. */
export function wordScores(states: Tensor, words: Tensor): Tensor {
  // BEGIN SOLUTION
  return tf.matMul(states, words, false, true);
  // END SOLUTION
}
