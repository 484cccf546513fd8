// Our kernels on the native backend, as direct calls of TensorFlow's operations.
import { host } from "../../../shared/host";
import type { ProductAttrs, ProductInputs } from "../kernels/portable";
import { lastOf, tf, type Tensor } from "../kernels/tfjs";
import { BFLOAT16, FLOAT32, INT32, nativeCalls, type Handle, type NativeBackend } from "./calls";

type Tensors = Record<string, Tensor>;

let productType = FLOAT32;

/** In bfloat16, products with weights are up to twice as fast where the processor has it. Sums stay float32. */
export function withProductPrecision<T>(precision: "float32" | "bfloat16", compute: () => T): T {
  productType = precision === "bfloat16" ? BFLOAT16 : FLOAT32;
  try {
    return compute();
  } finally {
    productType = FLOAT32;
  }
}

/** Makes `native` the backend, and says whether it runs on a GPU. */
export async function loadNative(): Promise<boolean> {
  const { backend, hasOneDnn } = host.nativeBackend(tf) as { backend: NativeBackend; hasOneDnn: boolean };
  tf.registerBackend("tensorflow", () => backend);
  await tf.setBackend("tensorflow");
  registerNativeKernels(backend, hasOneDnn && !backend.isUsingGpuDevice);
  return backend.isUsingGpuDevice;
}

function registerNativeKernels(backend: NativeBackend, oneDnn: boolean): void {
  const { binding } = backend;
  const { type, flag, idOf, integers, call, chain, kernel } = nativeCalls(backend);

  // A tensor takes part in several products, so its form as a matrix lasts as long as it does.
  const matrices = new WeakMap<object, Handle>();
  const matrixOf = (x: Tensor): number => {
    let matrix = matrices.get(x.dataId);
    if (matrix?.dtype !== productType) {
      if (matrix) binding.deleteTensor(matrix.id);
      matrix = call("Reshape", [idOf(x), integers([-1, lastOf(x.shape)])]);
      if (matrix.dtype !== productType) matrix = chain(matrix, "Cast", [], [type("DstT", productType)]);
      matrices.set(x.dataId, matrix);
    }
    return matrix.id;
  };
  const disposeData = backend.disposeData.bind(backend);
  backend.disposeData = (dataId, force) => {
    const gone = disposeData(dataId, force);
    const matrix = gone && matrices.get(dataId);
    if (matrix && matrices.delete(dataId)) binding.deleteTensor(matrix.id);
    return gone;
  };

  // For MatMul and BatchMatMulV2, oneDNN compiles code for each new shape and keeps hundreds of MB of it, and
  // batches seldom repeat a shape. This one has no such cost, and is as fast in float32.
  const multiply = (operands: number[], transposeA: boolean, transposeB: boolean, result = FLOAT32): Handle =>
    call("BatchMatMulV3", operands, [
      flag("adj_x", transposeA),
      flag("adj_y", transposeB),
      type("Tout", result),
    ]);
  const multiplyRoughly = (operands: number[], transposeA: boolean, transposeB: boolean): Handle => {
    const product = call("MatMul", operands, [
      flag("transpose_a", transposeA),
      flag("transpose_b", transposeB),
    ]);
    return chain(product, "Cast", [], [type("DstT", FLOAT32)]);
  };

  kernel("BatchMatMul", ({ a, b }: Tensors, { transposeA, transposeB }: tf.BatchMatMulAttrs) => {
    // A stack of matrices is the optimizer's. Attention has four axes, and too many shapes to compile code for.
    if (productType === FLOAT32 || a.rank !== 3 || a.dtype === "int32")
      return multiply([idOf(a), idOf(b)], transposeA, transposeB, a.dtype === "int32" ? INT32 : FLOAT32);
    const [left, right] = [a, b].map((x) => call("Cast", [idOf(x)], [type("DstT", productType)]));
    const product = chain(
      left,
      "BatchMatMulV2",
      [right.id],
      [flag("adj_x", transposeA), flag("adj_y", transposeB)],
    );
    binding.deleteTensor(right.id);
    return chain(product, "Cast", [], [type("DstT", FLOAT32)]);
  });
  kernel(
    "MatrixProduct",
    ({ a, b, bias }: ProductInputs, { transposeA, transposeB, shape }: ProductAttrs) => {
      const operands = [matrixOf(a), matrixOf(b)];
      // A few rows times a large transposed matrix run up to ten times faster as the transpose of b·aᵀ.
      const isThin = transposeB && !transposeA && a.size <= 128 * lastOf(a.shape) && b.size >= 2 ** 18;
      let product =
        isThin && productType === FLOAT32
          ? chain(multiply(operands.reverse(), false, true), "Transpose", [integers([1, 0])])
          : (productType === FLOAT32 ? multiply : multiplyRoughly)(operands, transposeA, transposeB);
      if (bias) product = chain(product, "BiasAdd", [idOf(bias)]);
      return shape.length === 2 ? product : chain(product, "Reshape", [integers(shape)]);
    },
  );
  kernel("SumRows", ({ x }: Tensors) =>
    chain(call("Reshape", [idOf(x), integers([-1, lastOf(x.shape)])]), "BiasAddGrad", []),
  );
  kernel("Gated", ({ x, gate }: Tensors) => call("ReluGrad", [idOf(x), idOf(gate)]));
  kernel("Spread", ({ x }: Tensors, { shape }: { shape: number[] }) =>
    call("BroadcastTo", [idOf(x), integers(shape)]),
  );
  kernel("ChangeRows", ({ x, scale, shift, places, amounts }: Tensors) => {
    // AddV2 takes twice as long as Add to repeat a number along a row.
    const shifted = chain(call("Mul", [idOf(x), idOf(scale)]), "Add", [idOf(shift)]);
    const sum = chain(chain(shifted, "Reshape", [integers([-1])]), "InplaceAdd", [
      idOf(places),
      idOf(amounts),
    ]);
    return chain(sum, "Reshape", [integers(x.shape)]);
  });
  kernel("Reshape", ({ x }: Tensors, { shape }: tf.ReshapeAttrs) => {
    // As on the other backends, so that a wrong shape gets the same message everywhere.
    const full = tf.util.inferFromImplicitShape(shape, x.size);
    return call("Reshape", [idOf(x), integers(full)]);
  });
  kernel("Transpose", ({ x }: Tensors, { perm }: tf.TransposeAttrs) =>
    call("Transpose", [idOf(x), integers(perm)]),
  );
  // The package's own reductions make a tensor of the axes at every call, and Mean a copy of its input too.
  for (const name of ["Sum", "Mean", "Max"]) {
    kernel(name, ({ x }: Tensors, attrs: Partial<tf.SumAttrs & tf.MaxAttrs>) => {
      const axes = integers(
        tf.util.parseAxisParam((attrs.axis ?? attrs.reductionIndices) as number[], x.shape),
      );
      const keep = [flag("keep_dims", Boolean(attrs.keepDims))];
      return name === "Mean" && x.dtype !== "float32"
        ? chain(call("Cast", [idOf(x)], [type("DstT", FLOAT32)]), name, [axes], keep)
        : call(name, [idOf(x), axes], keep);
    });
  }
  // oneDNN's softmax is twice as fast on long rows.
  const label = [{ name: "_kernel", type: binding.TF_ATTR_STRING, value: "MklNameChangeOp" }];
  kernel("Softmax", ({ logits }: Tensors) =>
    oneDnn && lastOf(logits.shape) >= 1000
      ? call("_MklSoftmax", [idOf(logits)], label)
      : call("Softmax", [idOf(logits)]),
  );
}
