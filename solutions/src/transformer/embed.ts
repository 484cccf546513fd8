import { tf, type Tensor } from "mtlab";
import { positionalEncoding } from "./positional-encoding";

/** Ids [B, T] → [B, T, D]: each id's row of `table`, times √D, plus its position, counted from `start`. */
export function embed(ids: Tensor, table: Tensor, start: number): Tensor {
  // BEGIN SOLUTION
  const [, length] = ids.shape;
  const [, width] = table.shape;
  const positions = positionalEncoding(start + length, width).slice(start); // [T, D]
  return tf.gather(table, ids).mul(Math.sqrt(width)).add(positions);
  // END SOLUTION
}
