// The kernels that the GPU has besides the stock ones, or in their place. Most are there to save dispatches.
import { inPlainJavaScript, PLAIN_KERNELS } from "../kernels/plain";
import { asMatrix, setComposite, type ProductAttrs, type ProductInputs } from "../kernels/portable";
import { lastOf, takeOver, tf, type Tensor } from "../kernels/tfjs";
import type { GpuBackend } from "./backend";
import { changeRows, combine, pick, sumMiddle } from "./shaders";

const PARTIAL_SUMS = 4096;

const gpu = (): GpuBackend => tf.backend() as GpuBackend;
const speedUp = takeOver("webgpu", (x) => x.dtype === "float32" && x.size > 0);
const always = takeOver("webgpu", () => true);

function registerFused(): void {
  const formulas = {
    MultiplyAdd: "a * b + c",
    MovingAverage: "(a - b) * c + b",
    DivideBySqrt: "a / (sqrt(b) + c)",
  };
  for (const [name, formula] of Object.entries(formulas))
    speedUp(name, ({ a, b, c }) => combine(formula, [a, b, c]));
  speedUp("Gated", ({ x, gate }) => combine("select(0.0, a, b > 0.0)", [x, gate]));
  speedUp("Spread", ({ x }, { shape }: { shape: number[] }) => combine("a", [x], shape));
  always("Pick", pick);
  always("ChangeRows", changeRows);
  speedUp("SumRows", ({ x, times }) =>
    sumMiddle(x, times, x.size / lastOf(x.shape), lastOf(x.shape), x.shape.slice(-1)),
  );
  speedUp("RowDots", ({ a, b }) => {
    if (a.rank > 1) return sumMiddle(a, b, lastOf(a.shape), 1, a.shape.with(-1, 1));
    // One workgroup would take too long over the whole gradient, so many make partial sums first.
    const parts = sumMiddle(a, b, Math.ceil(a.size / PARTIAL_SUMS), PARTIAL_SUMS, [PARTIAL_SUMS]);
    const total = sumMiddle({ ...parts, size: PARTIAL_SUMS } as Tensor, undefined, PARTIAL_SUMS, 1, [1]);
    gpu().disposeData(parts.dataId);
    return total;
  });
  setComposite(
    "webgpu",
    "MatrixProduct",
    ({ a, b, bias }: ProductInputs, { shape, ...flips }: ProductAttrs) =>
      tf.fused.matMul({ a: asMatrix(a), b: asMatrix(b), bias, ...flips }).reshape(shape),
  );
}

/** Joining and splitting vectors, as is done to all the weights at each step, is a matter of copies. */
function registerCopies(): void {
  const isVector = (x: Tensor): boolean => x.rank === 1 && x.dtype === "float32";
  const ofVectors = takeOver("webgpu", isVector);
  ofVectors("Concat", (inputs) => {
    const parts = Object.values(inputs);
    const result = gpu().makeTensorInfo([parts.reduce((sum, { size }) => sum + size, 0)], "float32");
    parts.reduce((start, part) => (gpu().copy(part, 0, result, start, part.size), start + part.size), 0);
    return result;
  });
  const part = (x: Tensor, start: number, size: number): tf.TensorInfo => {
    const result = gpu().makeTensorInfo([size], "float32");
    gpu().copy(x, start, result, 0, size);
    return result;
  };
  ofVectors("SplitV", ({ x }, { numOrSizeSplits }: tf.SplitVAttrs) => {
    let end = 0;
    return tf.backend_util
      .prepareSplitSize(x, numOrSizeSplits)
      .map((size) => part(x, (end += size) - size, size));
  });
}

export function registerGpuKernels(): void {
  registerFused();
  registerCopies();
  // The stock cast to floats only relabels whole numbers, which other shaders and copies would then misread.
  always("Cast", ({ x }, { dtype }: tf.CastAttrs) =>
    dtype === "float32" && x.dtype !== dtype ? combine("a", [x]) : undefined,
  );
  // These can make a large result of small inputs, or only give their input a new shape.
  const staying = /OneHot|Tile|MatMul|Einsum|Fill|SegmentSum|Scatter|Reshape|Identity|ExpandDims/;
  for (const name of PLAIN_KERNELS.keys()) {
    const plain = inPlainJavaScript(name);
    if (!staying.test(name))
      always(name, (inputs, attrs: tf.NamedAttrMap) =>
        gpu().shouldExecuteOnCPU(Object.values(inputs).filter(Boolean)) ? plain(inputs, attrs) : undefined,
      );
  }
}
