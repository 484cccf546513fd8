// Where the stock WebGPU kernels are wrong. Their shaders compute in floats, also where they are given whole numbers.
import { runKernel } from "../kernels/engine";
import { inPlainJavaScript } from "../kernels/plain";
import { composite, fusedMatMul } from "../kernels/portable";
import { type Condition, hasWhole, isWhole, rule } from "../kernels/rules";

export function registerGpuRules(): void {
  rule("webgpu", "Pow", hasWhole, () =>
    composite(({ a, b }) => a.toFloat().pow(b.toFloat()).round().toInt()),
  );
  const exceedsFloats: Condition = ([x], { numSegments = 0, axis = 0 }) =>
    Math.max(numSegments as number, x.shape[axis as number]) > 2 ** 24;
  rule("webgpu", "GatherV2 UnsortedSegmentSum", exceedsFloats, inPlainJavaScript);
  rule(
    "webgpu",
    "_FusedMatMul",
    ([a, b]) => a.rank > 3 || b.rank > 3,
    () => composite(fusedMatMul),
  );
  rule(
    "webgpu",
    "ArgMax ArgMin",
    ([x]) => x.rank === 1,
    (name) => composite(({ x }) => runKernel(name, { x: x.expandDims(0) }, { axis: 1 }).asScalar()),
  );
  // These give wrong numbers. In JavaScript they need their inputs on the CPU, and a run goes there if they aren't.
  rule("webgpu", "Cumsum Cumprod TopK", () => true, inPlainJavaScript);
  rule(
    "webgpu",
    "UnsortedSegmentSum",
    ([x]) => isWhole(x),
    () =>
      composite(({ x, segmentIds }, attrs) =>
        runKernel("UnsortedSegmentSum", { x: x.toFloat(), segmentIds }, attrs).toInt(),
      ),
  );
}
