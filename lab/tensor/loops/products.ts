// Every matrix product, with its bias.
import { usesBfloat16 } from "../kernels/precision";
import { einsum } from "../kernels/einsum";
import { fusedMatMul, setComposite, type ProductAttrs } from "../kernels/portable";
import { lastOf, takeOver, tf, type Tensor } from "../kernels/tfjs";
import { FLOAT, type Machine } from "./machine";

/** One side of some products: matrices of `lines` lines of `depth` numbers. Strides are in bytes. */
interface Operand {
  at: number;
  lines: number;
  depth: number;
  /** From one matrix to the next. */
  next: number;
  lineStride: number;
  depthStride: number;
}

/** A thread is started for each product that it shares, which pays only with this many multiplications to do. */
const WORK_FOR_A_THREAD = 2 ** 24;

export function registerProducts(machine: Machine): void {
  const { loops, scratchBuffers, make, addressOf } = machine;
  const speedUp = takeOver(machine.backend, (x) => x.dtype === "float32");

  /** Matrices of this shape as an operand whose lines are their rows, or else their columns. */
  function operand(x: Tensor, [rows, columns]: number[], linesAreRows: boolean): Operand {
    const at = addressOf(x);
    const next = x.size === rows * columns ? 0 : rows * columns * FLOAT;
    return linesAreRows
      ? { at, next, lines: rows, depth: columns, lineStride: columns * FLOAT, depthStride: FLOAT }
      : { at, next, lines: columns, depth: rows, lineStride: FLOAT, depthStride: columns * FLOAT };
  }

  function operandsOf(
    a: Tensor,
    b: Tensor,
    matrixOf: (x: Tensor) => number[],
    attrs: tf.BatchMatMulAttrs,
  ): Operand[] {
    const left = operand(a, matrixOf(a), !attrs.transposeA);
    const right = operand(b, matrixOf(b), attrs.transposeB);
    if (a.rank >= 1 && b.rank >= 1 && left.depth === right.depth) return [left, right];
    throw new Error(
      `matMul: the inner sizes ${left.depth} and ${right.depth} must match. The shapes are [${a.shape}] and [${b.shape}], ` +
        `with transposeA ${attrs.transposeA} and transposeB ${attrs.transposeB}.`,
    );
  }

  /** Writes `count` products to `to`. Threads share out the columns, which changes no digit of the result. */
  function multiply(
    to: number,
    count: number,
    left: Operand,
    right: Operand,
    useBfloat16: boolean,
    bias = 0,
  ): void {
    // With few rows, the time goes to reading the right operand.
    const work = count * Math.max(left.lines, 32) * right.lines * left.depth;
    const threads = Math.min(scratchBuffers.length, Math.ceil(work / WORK_FOR_A_THREAD) || 1);
    const numbers: number[] = [];
    const width = 32 * Math.ceil(right.lines / threads / 32);
    for (let first = 0; first < right.lines; first += width) {
      // prettier-ignore
      numbers.push(
        count, left.lines, Math.min(width, right.lines - first), left.depth,
        to + FLOAT * first, FLOAT * right.lines, bias && bias + FLOAT * first,
        left.at, left.next, left.lineStride, left.depthStride,
        right.at + first * right.lineStride, right.next, right.lineStride, right.depthStride,
        Number(useBfloat16), scratchBuffers[first / width],
      );
    }
    if (numbers.length > 0) loops.multiply(...numbers);
  }

  speedUp("MatrixProduct", ({ a, b, bias }, attrs: ProductAttrs) => {
    const [left, right] = operandsOf(a, b, (x) => [x.size / lastOf(x.shape) || 0, lastOf(x.shape)], attrs);
    const result = make(attrs.shape, "float32");
    multiply(addressOf(result), 1, left, right, usesBfloat16(), bias && addressOf(bias));
    return result;
  });

  setComposite(machine.backend, "Einsum", einsum);
  setComposite(machine.backend, "_FusedMatMul", fusedMatMul);

  speedUp("BatchMatMul", ({ a, b }, attrs: tf.BatchMatMulAttrs) => {
    if (a.rank < 2 || b.rank < 2)
      throw new Error(`matMul needs two axes or more. The shapes are [${a.shape}] and [${b.shape}].`);
    const [left, right] = operandsOf(a, b, (x) => x.shape.slice(-2), attrs);
    const outer = tf.backend_util.assertAndGetBroadcastShape(a.shape.slice(0, -2), b.shape.slice(0, -2));
    const result = make([...outer, left.lines, right.lines], "float32");
    const to = addressOf(result);
    const count = tf.util.sizeFromShape(outer);
    // A stack of matrices is the optimizer's. Attention's have four axes, and are too small to gain by rounding.
    const useBfloat16 = usesBfloat16() && a.rank === 3;
    const isPlain = (x: Tensor, { next }: Operand): boolean => next === 0 || FLOAT * x.size === count * next;
    if (isPlain(a, left) && isPlain(b, right)) multiply(to, count, left, right, useBfloat16);
    else {
      const lefts = indicesOf(a, outer);
      const rights = indicesOf(b, outer);
      const one = (all: Operand, index: number): Operand => ({ ...all, at: all.at + index * all.next });
      const bytesEach = FLOAT * left.lines * right.lines;
      for (let i = 0; i < count; i++)
        multiply(to + i * bytesEach, 1, one(left, lefts[i]), one(right, rights[i]), useBfloat16);
    }
    return result;
  });
}

/** Which matrix of `x` stands at each place, once its leading axes are broadcast to `outer`. */
function indicesOf(x: Tensor, outer: number[]): number[] {
  return outer.reduce(
    (indices, size, i) => {
      const own = x.shape[i - outer.length + x.rank - 2] ?? 1;
      return indices.flatMap((index) => Array.from({ length: size }, (_, j) => index * own + (j % own)));
    },
    [0],
  );
}
