import { type Tensor } from "mtlab";

/** A row for each token, sentence after sentence: [B, T, D] → [B × T, D]. */
export function tokenRows(x: Tensor): Tensor {
  // BEGIN SOLUTION
  const [batch, length, width] = x.shape;
  return x.reshape([batch * length, width]);
  // END SOLUTION
}

/** The mean of each sentence's token vectors: [B, T, D] → [B, D]. */
export function sentenceMeans(x: Tensor): Tensor {
  // BEGIN SOLUTION
  return x.mean(1);
  // END SOLUTION
}
