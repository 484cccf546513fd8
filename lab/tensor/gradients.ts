// Gradients that TensorFlow.js lacks, gets wrong, or computes with needless passes over memory.
import { gated, matrixProduct, rowDots, spread, sumRows, type ProductAttrs } from "./kernels/portable";
import { runKernel } from "./kernels/engine";
import { lastOf, shaped, tf, type Tensor } from "./kernels/tfjs";

/** For each input by name, a function that computes its gradient if that is asked for. */
type InputGradients = Record<string, () => Tensor>;

function setGradient<Attrs>(
  kernelName: string,
  save: Pick<tf.GradConfig, "inputsToSave" | "outputsToSave" | "saveAllInputs">,
  gradient: (dy: Tensor, saved: Tensor[], attrs: Attrs) => InputGradients,
): void {
  if (tf.getGradient(kernelName)) tf.unregisterGradient(kernelName);
  tf.registerGradient({
    kernelName,
    ...save,
    gradFunc: (dy, saved, attrs) => gradient(Array.isArray(dy) ? dy[0] : dy, saved, attrs as Attrs),
  });
}

/** Sums a gradient over the axes along which an input of this shape was broadcast. */
function unbroadcast(dy: Tensor, shape: number[]): Tensor {
  // Never `dy` itself: `tf.grads` disposes of what it is given.
  if (tf.util.arraysEqual(dy.shape, shape)) return dy.clone();
  if (dy.size === 0) return tf.zeros(shape);
  return shaped(dy.sum(tf.backend_util.getReductionAxes(shape, dy.shape), true), shape);
}

/** The gradient of a product's factor. One that scales whole rows, as in a norm, needs only one pass. */
function factorGradient(dy: Tensor, factor: Tensor, other: Tensor): Tensor {
  const { arraysEqual } = tf.util;
  return dy.rank > 0 && arraysEqual(other.shape, dy.shape) && arraysEqual(factor.shape, dy.shape.with(-1, 1))
    ? rowDots(dy, other)
    : unbroadcast(dy.mul(other), factor.shape);
}

/** Operations that a Transformer doesn't need, but that an answer may use. */
function registerOthers(): void {
  type Slope = (a: Tensor, b: Tensor) => Tensor;
  const slopes: Record<string, [ofA: Slope, ofB: Slope]> = {
    Maximum: [(a, b) => a.greaterEqual(b), (a, b) => a.less(b)],
    Minimum: [(a, b) => a.lessEqual(b), (a, b) => a.greater(b)],
    SquaredDifference: [(a, b) => a.sub(b).mul(2), (a, b) => b.sub(a).mul(2)],
    Pow: [(a, b) => b.mul(a.pow(b.sub(1))), (a, b) => tf.where(a.greater(0), a.pow(b).mul(a.log()), 0)],
    Mod: [() => tf.scalar(1), (a, b) => a.div(b).floor().neg()],
    FloorDiv: [() => tf.scalar(0), () => tf.scalar(0)],
  };
  for (const [name, [ofA, ofB]] of Object.entries(slopes)) {
    setGradient(name, { inputsToSave: ["a", "b"] }, (dy, [a, b]) => ({
      a: () => unbroadcast(dy.mul(ofA(a, b)), a.shape),
      b: () => unbroadcast(dy.mul(ofB(a, b)), b.shape),
    }));
  }
  setGradient("Cast", {}, (dy, _, { dtype }: tf.CastAttrs) => ({
    x: () => (dtype === "float32" ? dy.clone() : tf.zeros(dy.shape)),
  }));
  setGradient("Cumsum", {}, (dy, _, { axis, exclusive, reverse }: tf.CumsumAttrs) => ({
    x: () => dy.cumsum(axis, exclusive, !reverse),
  }));
  // The product of the others. To divide by a factor is to leave it out, unless it is 0.
  setGradient("Prod", { inputsToSave: ["x"] }, (dy, [x], { axis }: tf.ProdAttrs) => ({
    x: () => {
      const isZero = x.equal(0).toFloat();
      const product = x.add(isZero).prod(axis, true);
      const hasNoOtherZero = isZero.sum(axis, true).equal(isZero);
      return dy.reshape(product.shape).mul(product).div(x.add(isZero)).mul(hasNoOtherZero);
    },
  }));
  // The stock gradient expects a list, and gets none where there is one part.
  tf.unregisterGradient("Unpack");
  tf.registerGradient({
    kernelName: "Unpack",
    gradFunc: (dy, _, { axis }) => ({ value: () => tf.stack([dy].flat(), axis as number) }),
  });
}

function registerArithmetic(): void {
  const both = { inputsToSave: ["a", "b"] };
  setGradient("Add", both, (dy, [a, b]) => ({
    a: () => unbroadcast(dy, a.shape),
    b: () => unbroadcast(dy, b.shape),
  }));
  setGradient("Sub", both, (dy, [a, b]) => ({
    a: () => unbroadcast(dy, a.shape),
    b: () => unbroadcast(dy, b.shape).mul(-1),
  }));
  setGradient("Multiply", both, (dy, [a, b]) => ({
    a: () => factorGradient(dy, a, b),
    b: () => factorGradient(dy, b, a),
  }));
  setGradient("Relu", { outputsToSave: [true] }, (dy, [y]) => ({ x: () => gated(dy, y) }));
  setGradient("Softmax", { outputsToSave: [true] }, (dy, [y]) => ({
    logits: () => y.mul(dy.sub(rowDots(dy, y))),
  }));
  setGradient("Rsqrt", { outputsToSave: [true] }, (dy, [y]) => ({
    x: () => y.square().mul(y).mul(dy).mul(-0.5),
  }));
  // The stock gradients of these two fill a tensor of ones in JavaScript.
  for (const name of ["Sum", "Mean"]) {
    setGradient(name, { inputsToSave: ["x"] }, (dy, [x], { axis }: { axis: number | number[] }) => {
      const axes = tf.util.parseAxisParam(axis, x.shape);
      const kept = x.shape.map((size, i) => (axes.includes(i) ? 1 : size));
      return { x: () => spread(shaped(name === "Mean" ? dy.mul(dy.size / x.size) : dy, kept), x.shape) };
    });
  }
}

type Product = (a: Tensor, b: Tensor, transposeA: boolean, transposeB: boolean, shape: number[]) => Tensor;

function productGradients(
  product: Product,
  dy: Tensor,
  [a, b]: Tensor[],
  attrs: ProductAttrs,
): InputGradients {
  const { transposeA, transposeB } = attrs;
  return {
    a: () =>
      transposeA ? product(b, dy, transposeB, true, a.shape) : product(dy, b, false, !transposeB, a.shape),
    b: () =>
      transposeB ? product(dy, a, true, transposeA, b.shape) : product(a, dy, !transposeA, false, b.shape),
    bias: () => sumRows(dy),
  };
}

function registerProducts(): void {
  const flat: Product = (a, b, transposeA, transposeB, shape) =>
    matrixProduct({ a, b }, { transposeA, transposeB, shape });
  // The stock gradient forgets that one matrix may serve a whole batch, so [B, T, D] × [D, F] throws.
  const batched: Product = (a, b, transposeA, transposeB, shape) =>
    unbroadcast(runKernel("BatchMatMul", { a, b }, { transposeA, transposeB }), shape);
  for (const [name, product] of [
    ["MatrixProduct", flat],
    ["BatchMatMul", batched],
  ] as const) {
    setGradient(name, { inputsToSave: ["a", "b"] }, (dy, saved, attrs: ProductAttrs) =>
      productGradients(product, dy, saved, attrs),
    );
  }
  setGradient("Einsum", { saveAllInputs: true }, (dy, inputs, { equation }: { equation: string }) => {
    const [left, output] = equation.replaceAll(" ", "").split("->");
    const terms = left.split(",");
    const gradientOf = (i: number): Tensor => {
      const others = inputs.length === 2 ? [1 - i] : [];
      const given = [output, ...others.map((other) => terms[other])];
      // An axis that only this input has was summed away, so its gradient is the same all along it.
      const known = [...terms[i]].filter((letter) => given.join("").includes(letter)).join("");
      const shape = inputs[i].shape.map((size, axis) => (known.includes(terms[i][axis]) ? size : 1));
      const summed = tf.einsum(`${given.join(",")}->${known}`, dy, ...others.map((other) => inputs[other]));
      return spread(summed.reshape(shape), inputs[i].shape);
    };
    return Object.fromEntries(inputs.map((_, i) => [i, () => gradientOf(i)]));
  });
}

/** Adds each row of `dy` into the row that `places` names, and gives the result `x`'s shape. */
function scatterRows(dy: Tensor, places: Tensor, x: Tensor, rows: number): Tensor {
  const values = dy.reshape([places.size, x.size / rows]);
  return tf.unsortedSegmentSum(values, places.flatten(), rows).reshape(x.shape);
}

/** The gradient of anything that picks elements of `x`: pick their indices the same way, and add `dy` there. */
function gatherGradient(dy: Tensor, x: Tensor, pick: (indices: Tensor) => Tensor): Tensor {
  return scatterRows(dy, pick(tf.range(0, x.size, 1, "int32").reshape(x.shape)), x, x.size);
}

function registerPicks(): void {
  setGradient(
    "GatherV2",
    { inputsToSave: ["x", "indices"] },
    (dy, [x, indices], attrs: tf.GatherV2Attrs) => ({
      x: () =>
        attrs.axis === 0
          ? scatterRows(dy, indices, x, x.shape[0])
          : gatherGradient(dy, x, (all) => tf.gather(all, indices, attrs.axis, attrs.batchDims)),
      indices: () => tf.zeros(indices.shape),
    }),
  );
  setGradient("GatherNd", { inputsToSave: ["params", "indices"] }, (dy, [x, indices]) => ({
    params: () => gatherGradient(dy, x, (all) => tf.gatherND(all, indices)),
    indices: () => tf.zeros(indices.shape),
  }));
  setGradient("StridedSlice", { inputsToSave: ["x"] }, (dy, [x], attrs: object) => ({
    x: () => gatherGradient(dy, x, (all) => runKernel("StridedSlice", { x: all }, attrs)),
  }));
  // The stock gradient stops at four axes, and sharing keys among heads takes five.
  setGradient("Tile", { inputsToSave: ["x"] }, (dy, [x], { reps }: tf.TileAttrs) => ({
    x: () =>
      reps.reduce((sum, times, axis) => {
        const copies = sum.reshape([tf.util.sizeFromShape(x.shape.slice(0, axis)), times, -1]);
        return copies.sum(1).reshape(sum.shape.with(axis, x.shape[axis]));
      }, dy),
  }));
  setGradient("TopK", { inputsToSave: ["x"], outputsToSave: [false, true] }, (dy, [x, indices]) => ({
    x: () => {
      const rowStarts = tf.range(0, x.size, lastOf(x.shape), "int32").reshape([...x.shape.slice(0, -1), 1]);
      return scatterRows(dy, indices.add(rowStarts), x, x.size);
    },
  }));
}

export function registerGradients(): void {
  registerArithmetic();
  registerProducts();
  registerPicks();
  registerOthers();
}
