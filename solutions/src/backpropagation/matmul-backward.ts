import { type Tensor } from "mtlab";
import { broadcastBackward } from "./broadcast-backward";

/** The gradients of `a` [..., N, K] and of `b` [..., K, M], for y = a.matMul(b), which is [..., N, M]. */
export function matMulBackward(a: Tensor, b: Tensor, dy: Tensor): Tensor[] {
  // BEGIN SOLUTION
  const da = dy.matMul(b, false, true); // [..., N, K]
  const db = a.matMul(dy, true, false); // [..., K, M]
  return [broadcastBackward(da, a.shape), broadcastBackward(db, b.shape)];
  // END SOLUTION
}
