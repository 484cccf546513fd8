// Shaders for our fused operations, in WGSL. TensorFlow.js adds the declarations and the functions that read and write.
import { tf, type Tensor } from "../kernels/tfjs";
import type { GpuBackend } from "./backend";

/** The threads of a workgroup, which share memory. */
const THREADS = 256;

/** Runs `code` in `groups` workgroups. It finds the inputs under their names, and each of `numbers` in `uniforms`. */
function dispatch(
  code: string,
  inputs: Record<string, Tensor>,
  shape: number[],
  groups: number,
  numbers: Record<string, number> = {},
): tf.TensorInfo {
  const program = {
    shaderKey: code,
    getUserCode: () => code,
    variableNames: Object.keys(inputs),
    uniforms: Object.keys(numbers)
      .map((name) => `${name} : i32, `)
      .join(""),
    outputShape: shape,
    size: true,
    workgroupSize: [THREADS, 1, 1] as [number, number, number],
    dispatch: [Math.ceil(groups), 1, 1] as [number, number, number],
    dispatchLayout: { x: [...shape.keys()] },
  };
  const values = Object.values(numbers).map((value) => ({ type: "int32", data: [value] }));
  return (tf.backend() as GpuBackend).runWebGPUProgram(program, Object.values(inputs), "float32", values);
}

/** One number for each place of the inputs, which are broadcast. `formula` calls them a, b and c. */
export function combine(formula: string, inputs: Tensor[], atLeast: number[] = []): tf.TensorInfo {
  const shape = inputs.map((x) => x.shape).reduce(tf.backend_util.assertAndGetBroadcastShape, atLeast);
  const names = inputs.map((_, i) => "ABC"[i]);
  const code = `
    fn main(index : i32) {
      if (index >= uniforms.size) { return; }
      ${names.map((name) => `let ${name.toLowerCase()} = get${name}ByOutputIndex(index);`).join("\n")}
      result[index] = ${formula};
    }`;
  const named = Object.fromEntries(inputs.map((x, i) => [names[i], x]));
  return dispatch(code, named, shape, tf.util.sizeFromShape(shape) / THREADS);
}

/**
 * Sums `a`, or `a` times `b`, over its middle axis when it is seen as [outer, length, inner]. Neighbouring threads read
 * neighbouring numbers: 8 of a workgroup lie side by side along `inner`, and the others share out `length`.
 */
export function sumMiddle(
  a: Tensor,
  b: Tensor | undefined,
  length: number,
  inner: number,
  shape: number[],
): tf.TensorInfo {
  const across = inner === 1 && length > 1024 ? 1 : 8;
  const along = THREADS / across;
  const code = `
    var<workgroup> sums : array<f32, ${THREADS}>;
    fn main(index : i32) {
      let thread = i32(localIndex);
      let lane = thread ${inner === 1 ? `% ${along}` : `/ ${across}`};
      let place = index / ${THREADS} * ${across} + thread ${inner === 1 ? `/ ${along}` : `% ${across}`};
      let first = place / uniforms.inner * uniforms.inner * uniforms.length + place % uniforms.inner;
      var sum = 0.0;
      for (var k = lane; k < uniforms.length && place < uniforms.size; k += ${along}) {
        let at = first + k * uniforms.inner;
        if (at < uniforms.count) { sum += A[at]${b ? " * B[at]" : ""}; }
      }
      sums[thread] = sum;
      for (var half = ${along / 2}; half > 0; half /= 2) {
        workgroupBarrier();
        if (lane < half) { sums[thread] += sums[thread + half * ${inner === 1 ? 1 : across}]; }
      }
      if (lane == 0 && place < uniforms.size) { result[place] = sums[thread]; }
    }`;
  return dispatch(code, { A: a, ...(b && { B: b }) }, shape, tf.util.sizeFromShape(shape) / across, {
    length,
    inner,
    count: a.size,
  });
}

/** The stock gather reads its indices as floats, which can't tell apart those above 2²⁴. */
export function pick({ x, places }: Record<string, Tensor>): tf.TensorInfo {
  const code = "fn main(index : i32) { if (index < uniforms.size) { result[index] = x[places[index]]; } }";
  return dispatch(code, { x, places }, places.shape, places.size / THREADS);
}

/** `x * scale + shift`, with `amounts` added at `places`, which has one flat index for each row. */
export function changeRows({ x, scale, shift, places, amounts }: Record<string, Tensor>): tf.TensorInfo {
  const code = `
    fn main(index : i32) {
      if (index >= uniforms.size) { return; }
      let row = index / uniforms.width;
      result[index] = x[index] * scale[row] + shift[row] + select(0.0, amounts[row], places[row] == index);
    }`;
  return dispatch(code, { x, scale, shift, places, amounts }, x.shape, x.size / THREADS, {
    width: x.size / places.size,
  });
}
