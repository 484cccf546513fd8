// The kernels that we add to TensorFlow.js, written here in its ordinary operations.
// The backends replace them with single passes over memory.
import { runKernel } from "./engine";
import { lastOf, setKernel, shaped, tf, type Kernel, type Tensor, type Tensors } from "./tfjs";

export interface ProductInputs {
  a: Tensor;
  b: Tensor;
  bias?: Tensor;
}

export interface ProductAttrs {
  transposeA: boolean;
  transposeB: boolean;
  /** The shape to give the result. */
  shape: number[];
}

/** One matrix product, plus a bias. Each operand counts as a matrix whose rows run along its last axis. */
export function matrixProduct(inputs: ProductInputs, attrs: ProductAttrs): Tensor {
  return runKernel("MatrixProduct", { ...inputs }, attrs);
}

/** Adds up all the rows of `x`, or of `x` times another of its shape: [..., D] → [D]. */
export function sumRows(x: Tensor, times?: Tensor): Tensor {
  return runKernel("SumRows", times ? { x, times } : { x });
}

/** The dot product of each row of `a` with the same row of `b`: [..., D] → [..., 1]. */
export function rowDots(a: Tensor, b: Tensor): Tensor {
  return runKernel("RowDots", { a, b });
}

/** `a * b + c`. */
export function multiplyAdd(a: Tensor, b: Tensor, c: Tensor): Tensor {
  return runKernel("MultiplyAdd", { a, b, c });
}

/** An exponential moving average: `decay * past + (1 - decay) * latest`. */
export function movingAverage(past: Tensor, latest: Tensor, decay: number): Tensor {
  return tf.tidy(() => runKernel("MovingAverage", { a: past, b: latest, c: tf.scalar(decay) }));
}

/** `x / (√squares + epsilon)`. */
export function divideBySqrt(x: Tensor, squares: Tensor, epsilon: number): Tensor {
  return tf.tidy(() => runKernel("DivideBySqrt", { a: x, b: squares, c: tf.scalar(epsilon) }));
}

/** `x` where `gate` is positive, and 0 elsewhere. */
export function gated(x: Tensor, gate: Tensor): Tensor {
  return runKernel("Gated", { x, gate });
}

/** The softmax of each row, the log of the total that it divided by, and the row's mean: [..., V] → [..., V], [...], [...]. */
export function softmaxAndTotals(logits: Tensor): Tensor[] {
  return runKernel("SoftmaxAndTotals", { logits }) as unknown as Tensor[];
}

/** The numbers of `x` at these flat indices. */
export function pick(x: Tensor, places: Tensor): Tensor {
  return runKernel("Pick", { x, places });
}

/** `x.gather(rows)` for a caller that is done with `x`, so that its memory may be used for the result. */
export function takeRows(x: Tensor, rows: number[]): Tensor {
  return runKernel("TakeRows", { x }, { rows });
}

export interface RowChange {
  /** One number for each row of `x`: [..., 1]. */
  scale: Tensor;
  shift: Tensor;
  /** A flat index in each row, and what to add at each. */
  places: Tensor;
  amounts: Tensor;
}

/** `x * scale + shift`, and then `amounts[i]` added at `places[i]`. */
export function changeRows(x: Tensor, change: RowChange): Tensor {
  return runKernel("ChangeRows", { x, ...change });
}

/** `x` repeated along its axes of size 1, up to `shape`. */
export function spread(x: Tensor, shape: number[]): Tensor {
  return runKernel("Spread", { x }, { shape });
}

/** A kernel that is made of other operations. Its results are its own, whatever they return. */
export function composite<Inputs = Tensors, Attrs = tf.NamedAttrMap>(
  compute: (inputs: Inputs, attrs: Attrs) => Tensor | Tensor[],
): Kernel<Inputs, object> {
  return (inputs, attrs) => {
    // The engine makes a new tensor of what a kernel returns, so hand over the data and drop ours.
    function handedOver(result: Tensor): tf.TensorInfo {
      const { dataId, shape, dtype } = result;
      tf.backend().incRef(dataId);
      if (!Object.values(inputs as object).includes(result)) result.dispose();
      return { dataId, shape, dtype };
    }
    const results = tf.tidy(() => compute(inputs, attrs as Attrs));
    return Array.isArray(results) ? results.map(handedOver) : handedOver(results);
  };
}

export function setComposite<Inputs, Attrs>(
  backend: string,
  name: string,
  compute: (inputs: Inputs, attrs: Attrs) => Tensor | Tensor[],
): void {
  setKernel(backend, name, composite(compute));
}

/** `tf.fused.matMul` in steps. The stock kernels take only a vector as the bias, or only some shapes. */
export function fusedMatMul(
  { a, b, bias, preluActivationWeights }: Tensors,
  attrs: tf._FusedMatMulAttrs,
): Tensor {
  const product = tf.matMul(a, b, attrs.transposeA, attrs.transposeB);
  const sum = bias ? product.add(bias) : product;
  return tf.backend_util.applyActivation(sum, attrs.activation, preluActivationWeights, attrs.leakyreluAlpha);
}

export const asMatrix = (x: Tensor): Tensor => shaped(x, [x.size / lastOf(x.shape), lastOf(x.shape)]);

export function registerPortableKernels(backend: string): void {
  setComposite(backend, "MatrixProduct", ({ a, b, bias }: ProductInputs, attrs: ProductAttrs) => {
    const product = tf.matMul(asMatrix(a), asMatrix(b), attrs.transposeA, attrs.transposeB);
    return shaped(bias ? product.add(bias) : product, attrs.shape);
  });
  setComposite(backend, "SumRows", ({ x, times }: Tensors) => asMatrix(times ? x.mul(times) : x).sum(0));
  setComposite(backend, "RowDots", ({ a, b }: Tensors) => a.mul(b).sum(-1, true));
  setComposite(backend, "MultiplyAdd", ({ a, b, c }: Tensors) => a.mul(b).add(c));
  setComposite(backend, "MovingAverage", ({ a, b, c }: Tensors) => a.sub(b).mul(c).add(b));
  setComposite(backend, "DivideBySqrt", ({ a, b, c }: Tensors) => a.div(b.sqrt().add(c)));
  setComposite(backend, "Gated", ({ x, gate }: Tensors) => x.mul(gate.step()));
  setComposite(backend, "SoftmaxAndTotals", ({ logits }: Tensors) => {
    const probabilities = tf.softmax(logits);
    // Any logit less the log of its probability is the log of the total. The largest one's is at least 1/V.
    return [probabilities, logits.max(-1).sub(probabilities.max(-1).log()), logits.mean(-1)];
  });
  setComposite(backend, "TakeRows", ({ x }: Tensors, { rows }: { rows: number[] }) =>
    x.gather(tf.tensor1d(rows, "int32")),
  );
  setComposite(backend, "Pick", ({ x, places }: Tensors) => x.flatten().gather(places));
  setComposite(backend, "ChangeRows", ({ x, scale, shift, places, amounts }: Tensors) =>
    x
      .mul(scale)
      .add(shift)
      .add(tf.scatterND(places.expandDims(1), amounts, [x.size]).reshape(x.shape)),
  );
  setComposite(backend, "Spread", ({ x }: { x: Tensor }, { shape }: { shape: number[] }) =>
    x.add(tf.zeros(shape)),
  );
}
