// Our kernels on the native backend, as direct calls of TensorFlow's operations.
import type { ProductAttrs, ProductInputs } from "./kernels";
import { lastOf, setKernel, tf, type Tensor } from "./tfjs";

/** TensorFlow's side of a tensor. */
interface Handle {
  id: number;
  shape: number[];
  dtype: number;
}
type Attribute = { name: string; type: number; value: unknown };
type Tensors = Record<string, Tensor>;

/** The part of the package's backend that we use. */
export interface NativeBackend extends tf.KernelBackend {
  isUsingGpuDevice: boolean;
  binding: Record<"TF_ATTR_TYPE" | "TF_ATTR_BOOL" | "TF_ATTR_STRING", number> & {
    createTensor(shape: number[], dtype: number, values: Int32Array): number;
    deleteTensor(id: number): void;
    executeOp(name: string, attributes: Attribute[], inputs: number[], outputs: number): Handle[];
  };
  getInputTensorIds(tensors: tf.TensorInfo[]): number[];
  createOutputTensor(handle: Handle): Tensor;
}

const [FLOAT32, INT32, BFLOAT16] = [1, 3, 14];
const MAX_CONSTANTS = 10_000;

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

export function registerNativeKernels(backend: NativeBackend): void {
  const { binding } = backend;
  const type = (name: string, value: number): Attribute => ({ name, type: binding.TF_ATTR_TYPE, value });
  const flag = (name: string, value: boolean): Attribute => ({ name, type: binding.TF_ATTR_BOOL, value });
  const idOf = (x: Tensor): number => backend.getInputTensorIds([x])[0];

  // TensorFlow infers an operation's type attributes from its inputs, so most calls pass none.
  const call = (name: string, inputs: number[], attributes: Attribute[] = []): Handle =>
    binding.executeOp(name, attributes, inputs, 1)[0];
  /** Calls an operation on an intermediate result, and frees that. */
  const then = (first: Handle, name: string, more: number[], attributes?: Attribute[]): Handle => {
    try {
      return call(name, [first.id, ...more], attributes);
    } finally {
      binding.deleteTensor(first.id);
    }
  };
  const kernel = <Inputs, Attrs>(name: string, compute: (inputs: Inputs, attrs: Attrs) => Handle): void =>
    setKernel("tensorflow", name, (inputs: Inputs, attrs: Attrs) =>
      backend.createOutputTensor(compute(inputs, attrs)),
    );

  // Shapes and axes are tensors to TensorFlow. Making one costs more than a reshape, so they are kept.
  const constants = new Map<string, number>();
  const integers = (values: number[]): number => {
    const key = values.join();
    const id = constants.get(key) ?? binding.createTensor([values.length], INT32, Int32Array.from(values));
    constants.delete(key);
    constants.set(key, id);
    if (constants.size > MAX_CONSTANTS) {
      const [[oldest, oldestId]] = constants;
      binding.deleteTensor(oldestId);
      constants.delete(oldest);
    }
    return id;
  };

  // A tensor takes part in several products, so its form as a matrix lasts as long as it does.
  const matrices = new WeakMap<object, Handle>();
  const matrixOf = (x: Tensor): number => {
    let matrix = matrices.get(x.dataId);
    if (matrix?.dtype !== productType) {
      if (matrix) binding.deleteTensor(matrix.id);
      matrix = call("Reshape", [idOf(x), integers([-1, lastOf(x.shape)])]);
      if (matrix.dtype !== productType) matrix = then(matrix, "Cast", [], [type("DstT", productType)]);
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

  kernel("BatchMatMul", ({ a, b }: Tensors, { transposeA, transposeB }: tf.BatchMatMulAttrs) =>
    multiply([idOf(a), idOf(b)], transposeA, transposeB, a.dtype === "int32" ? INT32 : FLOAT32),
  );
  kernel(
    "MatrixProduct",
    ({ a, b, bias }: ProductInputs, { transposeA, transposeB, shape }: ProductAttrs) => {
      const operands = [matrixOf(a), matrixOf(b)];
      let product =
        productType === FLOAT32
          ? multiply(operands, transposeA, transposeB)
          : then(
              call("MatMul", operands, [flag("transpose_a", transposeA), flag("transpose_b", transposeB)]),
              "Cast",
              [],
              [type("DstT", FLOAT32)],
            );
      if (bias) product = then(product, "BiasAdd", [idOf(bias)]);
      return shape.length === 2 ? product : then(product, "Reshape", [integers(shape)]);
    },
  );
  kernel("SumRows", ({ x }: Tensors) =>
    then(call("Reshape", [idOf(x), integers([-1, lastOf(x.shape)])]), "BiasAddGrad", []),
  );
  kernel("Gated", ({ x, gate }: Tensors) => call("ReluGrad", [idOf(x), idOf(gate)]));
  kernel("Spread", ({ x }: Tensors, { shape }: { shape: number[] }) =>
    call("BroadcastTo", [idOf(x), integers(shape)]),
  );
  kernel("ChangeRows", ({ x, scale, shift, places, amounts }: Tensors) => {
    const shifted = then(call("Mul", [idOf(x), idOf(scale)]), "AddV2", [idOf(shift)]);
    const sum = then(then(shifted, "Reshape", [integers([-1])]), "InplaceAdd", [idOf(places), idOf(amounts)]);
    return then(sum, "Reshape", [integers(x.shape)]);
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
        ? then(call("Cast", [idOf(x)], [type("DstT", FLOAT32)]), name, [axes], keep)
        : call(name, [idOf(x), axes], keep);
    });
  }
  // oneDNN's softmax is twice as fast on long rows, and only TensorFlow's x86 builds have it.
  const oneDnn =
    process.arch === "x64" && !backend.isUsingGpuDevice && process.env.TF_ENABLE_ONEDNN_OPTS === "1";
  const label = [{ name: "_kernel", type: binding.TF_ATTR_STRING, value: "MklNameChangeOp" }];
  kernel("Softmax", ({ logits }: Tensors) =>
    oneDnn && lastOf(logits.shape) >= 1000
      ? call("_MklSoftmax", [idOf(logits)], label)
      : call("Softmax", [idOf(logits)]),
  );
}
