import { type Tensor } from "mtlab";

/** The gradient of a tensor of this shape, when `dy` is the gradient of its broadcast copy. */
export function broadcastBackward(dy: Tensor, shape: number[]): Tensor {
  // BEGIN SOLUTION
  const aligned = [...Array(dy.rank - shape.length).fill(1), ...shape];
  const repeated = [...aligned.keys()].filter((axis) => aligned[axis] !== dy.shape[axis]);
  return dy.sum(repeated).reshape(shape);
  // END SOLUTION
}

/** The gradients of `a` and of `b`, for y = a.mul(b). */
export function multiplyBackward(a: Tensor, b: Tensor, dy: Tensor): Tensor[] {
  // BEGIN SOLUTION
  return [broadcastBackward(dy.mul(b), a.shape), broadcastBackward(dy.mul(a), b.shape)];
  // END SOLUTION
}
