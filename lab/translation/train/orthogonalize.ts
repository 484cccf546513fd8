// The costly part of Muon: Newton-Schulz iteration, which moves every singular value of a matrix close to 1.
import { tf, type Tensor } from "../../tensor";
import { multiplyAdd } from "../../tensor/kernels/portable";
import { withProductPrecision } from "../../tensor/kernels/precision";
import { mapValues, type NamedTensors } from "../model/weights";
import type { TrainOptions } from "./options";

/** [N, rows, columns] → the same shape. Each round maps X to (a + bG + cG²)X, where G = XXᵀ. */
function newtonSchulz(matrices: Tensor): Tensor {
  const [, rows, columns] = matrices.shape;
  const isWide = rows <= columns; // the Gram matrix G is taken along the shorter side
  const identity = tf.eye(Math.min(rows, columns));
  const a = identity.mul(3.4445);
  const b = identity.mul(-4.775);
  const c = tf.scalar(2.0315);
  let x = matrices.div(tf.tidy(() => matrices.square().sum([1, 2], true).sqrt().maximum(1e-7)));
  for (let round = 0; round < 5; round++) {
    const before = x;
    x = tf.tidy(() => {
      const gram = tf.matMul(x, x, !isWide, isWide);
      const factor = tf.matMul(gram, multiplyAdd(gram, c, b)).add(a);
      return isWide ? tf.matMul(factor, x) : tf.matMul(x, factor);
    });
    before.dispose();
  }
  return x;
}

/** Orthogonalizes every matrix of every stack. */
export function orthogonalize(stacks: NamedTensors, precision: TrainOptions["precision"]): NamedTensors {
  return withProductPrecision(precision, () =>
    mapValues(stacks, (stack) => tf.tidy(() => newtonSchulz(stack))),
  );
}
