// Kernels that pass over a tensor once.
import { lastOf, setKernel, takeOver, tf, type Tensor, type Tensors } from "../kernels/tfjs";
import { FLOAT, type Machine } from "./machine";
import { OPERATIONS, pass, walkOf, type Operation } from "./walk";

export function registerPasses(machine: Machine): void {
  const { loops, make, addressOf, view } = machine;
  const speedUp = takeOver(machine.backend, (x) => x.dtype === "float32" && x.size > 0);

  function combined(operation: Operation, operands: Tensor[], shape = operands[0].shape): tf.TensorInfo {
    for (const x of operands)
      if (!tf.util.arraysEqual(shape, x.shape))
        shape = tf.backend_util.assertAndGetBroadcastShape(shape, x.shape);
    const result = make(shape, "float32");
    const [to, ...from] = [result, ...operands].map((x) => walkOf(machine, x, shape.length));
    pass(machine, operation, shape, to, ...from);
    return result;
  }

  /** Reduces each run of `width` numbers in `x`, or in `x` times `other`. */
  function reduced(name: string, shape: number[], x: Tensor, other?: Tensor): tf.TensorInfo {
    const result = make(shape, "float32");
    const rows = tf.util.sizeFromShape(shape);
    const code = OPERATIONS.indexOf(name === "Max" ? "Maximum" : "Add");
    const width = x.size / rows;
    const divisor = name === "Mean" ? width : 1;
    loops.reduce(code, rows, width, addressOf(result), addressOf(x), other ? addressOf(other) : 0, divisor);
    return result;
  }

  for (const name of ["Add", "Sub", "Multiply", "RealDiv"] as const)
    speedUp(name, ({ a, b }) => combined(name, [a, b]));
  for (const name of ["Square", "Relu", "Sqrt", "Rsqrt", "Exp"] as const)
    speedUp(name, ({ x }) => combined(name, [x]));
  for (const name of ["MultiplyAdd", "MovingAverage", "DivideBySqrt"] as const)
    speedUp(name, ({ a, b, c }) => combined(name, [a, b, c]));
  speedUp("Gated", ({ x, gate }) => combined("Gated", [x, gate]));
  speedUp("Spread", ({ x }, { shape }: { shape: number[] }) => combined("Copy", [x], shape));

  for (const name of ["Sum", "Mean", "Max"]) {
    speedUp(name, ({ x }, { axis, reductionIndices, keepDims }: Partial<tf.SumAttrs & tf.MaxAttrs>) => {
      const axes = tf.util
        .parseAxisParam((axis ?? reductionIndices) as number[], x.shape)
        .toSorted((a, b) => a - b);
      const kept = x.shape.slice(0, x.shape.length - axes.length);
      if (axes.length === 0 || axes.some((it, i) => it !== kept.length + i)) return undefined;
      return reduced(name, keepDims ? [...kept, ...axes.map(() => 1)] : kept, x);
    });
  }
  speedUp("RowDots", ({ a, b }) => reduced("Sum", a.shape.with(-1, 1), a, b));
  function softmax(logits: Tensor, isLog: boolean): tf.TensorInfo {
    const result = make(logits.shape, "float32");
    const width = lastOf(logits.shape) ?? 1;
    loops.softmax(logits.size / width, width, addressOf(result), addressOf(logits), Number(isLog));
    return result;
  }
  speedUp("Softmax", ({ logits }) => softmax(logits, false));
  setKernel(machine.backend, "LogSoftmax", ({ logits }: Tensors) => softmax(logits, true));
  speedUp("SumRows", ({ x, times }) => {
    const width = lastOf(x.shape);
    const result = make([width], "float32");
    view(result).fill(0);
    const total = { at: addressOf(result), strides: [0, FLOAT] };
    const rows = (times ? [x, times] : [x]).map((of) => ({
      at: addressOf(of),
      strides: [FLOAT * width, FLOAT],
    }));
    pass(machine, times ? "MultiplyAdd" : "Add", [x.size / width, width], total, ...rows, total);
    return result;
  });

  const withIndices = takeOver(machine.backend, (x) => x.size > 0);
  withIndices("ChangeRows", ({ x, scale, shift, places, amounts }) => {
    const at = places.dataSync();
    const added = amounts.dataSync();
    const result = combined("MultiplyAdd", [x, scale, shift]);
    const values = view(result);
    at.forEach((place, i) => (values[place] += added[i]));
    return result;
  });
}
