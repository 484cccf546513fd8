import { type Tensor } from "mtlab";
import { softmax } from "./softmax";

/** The cross-entropy of each row, averaged over the rows: [T, V] and [T, V] → []. */
export function meanSurprise(scores: Tensor, wanted: Tensor): Tensor {
  // BEGIN SOLUTION
  const surprises = softmax(scores).log().neg(); // [T, V]
  return surprises.mul(wanted).sum(-1).mean();
  // END SOLUTION
}
