// Masks and positional encodings are so small that JavaScript is done before a call of TensorFlow has begun.
import { tf, type Tensor } from "../kernels/tfjs";
import { takeOver, type Machine } from "../loops/machine";

const MAX_SIZE = 8192;

export function registerSmallKernels({ backend, make, view }: Machine): void {
  const ofNumbers = takeOver(backend, (x) => x.size <= MAX_SIZE && /^(float32|int32|bool)$/.test(x.dtype));
  const ofFloats = takeOver(backend, (x) => x.size <= MAX_SIZE && x.dtype === "float32");

  function filled(shape: number[], valueAt: (index: number) => number): tf.TensorInfo {
    const result = make(shape, "float32");
    const values = view(result);
    for (let i = 0; i < values.length; i++) values[i] = valueAt(i);
    return result;
  }
  function mapped(x: Tensor, change: (value: number) => number): tf.TensorInfo {
    const values = view(x);
    return filled(x.shape, (i) => change(values[i]));
  }

  for (const [name, change] of Object.entries({ Sin: Math.sin, Cos: Math.cos, Log: Math.log }))
    ofFloats(name, ({ x }) => mapped(x, change));
  ofFloats("Pow", ({ a, b }) => {
    const [base] = view(a);
    return a.rank === 0 && base > 1 ? mapped(b, (exponent) => base ** exponent) : undefined;
  });
  ofNumbers("Cast", ({ x }, { dtype }: tf.CastAttrs) =>
    dtype === "float32" && x.dtype !== dtype ? mapped(x, Number) : undefined,
  );
  ofNumbers("Range", (_, { start, stop, step, dtype }: tf.RangeAttrs) => {
    const count = Math.ceil((stop - start) / step);
    const isPlain = dtype === "float32" && [start, stop, step].every(Number.isInteger) && step > 0;
    return isPlain && count > 0 && count <= MAX_SIZE ? filled([count], (i) => start + i * step) : undefined;
  });
}
