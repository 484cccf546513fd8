// Kernels that pass over a tensor once.
import { composite } from "../kernels/portable";
import { lastOf, setKernel, takeOver, tf, type Tensor, type Tensors } from "../kernels/tfjs";
import type { Machine } from "./machine";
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

  /** Adds `x`, or `x` times another, into a tensor of this shape, which is broadcast to theirs and has the same last axis. */
  function summed(shape: number[], x: Tensor, times?: Tensor): tf.TensorInfo {
    const result = make(shape, "float32");
    const terms = (times ? [x, times] : [x]).map((of) => walkOf(machine, of));
    view(result).fill(0);
    const total = walkOf(machine, result, x.rank);
    pass(machine, times ? "MultiplyAdd" : "Add", x.shape, total, ...terms, total);
    return result;
  }

  for (const name of ["Add", "Sub", "Multiply", "RealDiv", "Maximum"] as const)
    speedUp(name, ({ a, b }) => combined(name, [a, b]));
  for (const name of ["Square", "Relu", "Sqrt", "Rsqrt", "Exp", "Sigmoid"] as const)
    speedUp(name, ({ x }) => combined(name, [x]));
  for (const name of ["MultiplyAdd", "MovingAverage", "DivideBySqrt"] as const)
    speedUp(name, ({ a, b, c }) => combined(name, [a, b, c]));
  speedUp("Gated", ({ x, gate }) => combined("Gated", [x, gate]));
  speedUp(
    "Neg",
    composite(({ x }) => x.mul(-1)),
  );
  speedUp("Pow", ({ a, b }) => (b.rank === 0 && view(b)[0] === 2 ? combined("Square", [a]) : undefined));
  speedUp("Spread", ({ x }, { shape }: { shape: number[] }) => combined("Copy", [x], shape));

  for (const name of ["Sum", "Mean", "Max"]) {
    speedUp(name, ({ x }, { axis, reductionIndices, keepDims }: Partial<tf.SumAttrs & tf.MaxAttrs>) => {
      const axes = tf.util
        .parseAxisParam((axis ?? reductionIndices) as number[], x.shape)
        .toSorted((a, b) => a - b);
      const ones = x.shape.map((size, i) => (axes.includes(i) ? 1 : size));
      const shape = keepDims ? ones : x.shape.filter((_, i) => !axes.includes(i));
      if (axes.length > 0 && axes[0] === x.rank - axes.length) return reduced(name, shape, x);
      return name === "Sum" && ones.at(-1) === lastOf(x.shape) ? { ...summed(ones, x), shape } : undefined;
    });
  }
  speedUp("RowDots", ({ a, b }) => reduced("Sum", a.shape.with(-1, 1), a, b));
  function softmax(logits: Tensor, isLog: boolean, totals = 0, means = 0): tf.TensorInfo {
    const result = make(logits.shape, "float32");
    const width = lastOf(logits.shape) ?? 1;
    loops.softmax(
      logits.size / width,
      width,
      addressOf(result),
      addressOf(logits),
      Number(isLog),
      totals,
      means,
    );
    return result;
  }
  speedUp("SoftmaxAndTotals", ({ logits }) => {
    const [totals, means] = [0, 1].map(() => make(logits.shape.slice(0, -1), "float32"));
    return [softmax(logits, false, addressOf(totals), addressOf(means)), totals, means];
  });
  speedUp("Softmax", ({ logits }) => softmax(logits, false));
  setKernel(machine.backend, "LogSoftmax", ({ logits }: Tensors) => softmax(logits, true));
  speedUp("SumRows", ({ x, times }) => summed([lastOf(x.shape)], x, times));

  const withIndices = takeOver(machine.backend, (x) => x.size > 0);
  withIndices("Select", ({ condition, t, e }) => {
    if (t.dtype !== "float32" || e.dtype !== "float32" || condition.rank !== t.rank) return undefined;
    const ones = condition.toFloat();
    const result = combined("Choose", [ones, t, e]);
    ones.dispose();
    return result;
  });
  withIndices("ChangeRows", ({ x, scale, shift, places, amounts }) => {
    const at = places.dataSync();
    const added = amounts.dataSync();
    const result = combined("MultiplyAdd", [x, scale, shift]);
    const values = view(result);
    at.forEach((place, i) => (values[place] += added[i]));
    return result;
  });
}
