// The costly part of Muon. Each matrix is worked on alone, so the threads of a run share them out.
import { toArrays, toTensors } from "../model/files";
import type { Arrays } from "../../tensor/safetensors";
import type { NamedTensors } from "../model/weights";
import { tf, type Tensor } from "../../tensor";
import { multiplyAdd } from "../../tensor/kernels/portable";
import { withProductPrecision } from "../../tensor/kernels/precision";
import type { Thread } from "../../tensor/threads";
import type { TrainOptions } from "./options";

/** Newton-Schulz iteration: moves every singular value of each matrix in [N, rows, columns] close to 1. */
function orthogonalize(matrices: Tensor): Tensor {
  const [, rows, columns] = matrices.shape;
  const isWide = rows <= columns; // the Gram matrix is taken along the shorter side
  const [a, b] = [3.4445, -4.775].map((weight) => tf.eye(Math.min(rows, columns)).mul(weight));
  let x = matrices.div(tf.tidy(() => matrices.square().sum([1, 2], true).sqrt().maximum(1e-7)));
  for (let round = 0; round < 5; round++) {
    const before = x;
    x = tf.tidy(() => {
      const gram = tf.matMul(x, x, !isWide, isWide);
      const factor = tf.matMul(gram, multiplyAdd(gram, tf.scalar(2.0315), b)).add(a); // a + bG + cG²
      return isWide ? tf.matMul(factor, x) : tf.matMul(x, factor);
    });
    before.dispose();
  }
  return x;
}

/** One thread's work, on stacks of matrices by name. */
export function orthogonalizeShare(share: Arrays, precision: TrainOptions["precision"]): Arrays {
  const done: NamedTensors = {};
  for (const [key, { shape, values }] of Object.entries(share))
    done[key] = withProductPrecision(precision, () => tf.tidy(() => orthogonalize(tf.tensor(values, shape))));
  const arrays = toArrays(done);
  tf.dispose(done);
  return arrays;
}

/** Cuts each stack into a share for every worker of the run. This thread takes those for which it has no thread. */
export async function orthogonalizeAll(
  stacks: NamedTensors,
  { workers, precision }: TrainOptions,
  threads: Thread<{ stacks: Arrays }, Arrays>[],
): Promise<NamedTensors> {
  const [whole, shares] = [toArrays(stacks), Array.from({ length: workers }, (): Arrays => ({}))];
  const places = new Map<object, Float32Array>();
  Object.entries(whole).forEach(([key, { shape, values }], turn) => {
    const [count, rows, columns] = shape;
    for (let part = 0; part < workers; part++) {
      const [from, to] = [part, part + 1].map((at) => Math.floor((count * at) / workers));
      const place = values.subarray(from * rows * columns, to * rows * columns);
      const piece = { shape: [to - from, rows, columns], values: place.slice() };
      // The workers take turns at getting the larger part.
      if (to > from) places.set((shares[(part + turn) % workers][key] = piece), place);
    }
  });
  const delegated = Promise.all(threads.map((thread, i) => thread.run({ stacks: shares[i] })));
  delegated.catch(() => {}); // if this thread fails too, its error is the one to show
  const own = shares.slice(threads.length).map((share) => orthogonalizeShare(share, precision));
  for (const [i, done] of [...(await delegated), ...own].entries())
    for (const [key, { values }] of Object.entries(done)) places.get(shares[i][key])?.set(values);
  return toTensors(whole);
}
