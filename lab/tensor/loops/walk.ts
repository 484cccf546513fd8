// One pass of the `combine` loop over tensors of any shapes, broadcast or permuted.
import type { tf } from "../kernels/tfjs";
import { FLOAT, type Machine } from "./machine";

// prettier-ignore
export const OPERATIONS = [
  "Add", "Sub", "Multiply", "RealDiv", "Maximum", "Gated", "Copy", "Square", "Relu", "Sqrt", "Rsqrt", "Exp", "MultiplyAdd", "MovingAverage", "DivideBySqrt", "Sigmoid", "Choose",
] as const;
export type Operation = (typeof OPERATIONS)[number];

/** A way to go through memory: where to start, and how many bytes a step along each axis is. */
export interface Walk {
  at: number;
  strides: number[];
}

/** The walk through `x` as if it were broadcast to `rank` axes. */
export function walkOf(machine: Machine, x: tf.TensorInfo, rank = x.shape.length): Walk {
  const strides = Array<number>(rank).fill(0);
  for (let back = 1, stride = FLOAT; back <= x.shape.length; stride *= x.shape[x.shape.length - back++])
    if (x.shape[x.shape.length - back] > 1) strides[rank - back] = stride;
  return { at: machine.addressOf(x), strides };
}

/** The loop is told five numbers of each axis: its size, and the strides of the result and of three operands. */
const UNIT_AXIS = [1, 0, 0, 0, 0];
const AXIS = UNIT_AXIS.length;

/** Writes `operation` of up to three operands to `to`. Axes merge wherever every walk runs on from one into the next. */
export function pass(
  machine: Machine,
  operation: Operation,
  shape: number[],
  to: Walk,
  ...[a, b = a, c = a]: Walk[]
): void {
  if (shape.includes(0)) return;
  const walks = [to, a, b, c];
  const axes: number[] = []; // innermost first
  for (let i = shape.length - 1; i >= 0; i--) {
    if (shape[i] === 1) continue;
    const strides = walks.map((walk) => walk.strides[i]);
    const inner = axes.length - AXIS;
    if (inner >= 0 && strides.every((stride, walk) => stride === axes[inner] * axes[inner + 1 + walk]))
      axes[inner] *= shape[i];
    // The loop's rows lie together in memory, so if these don't, each number is a row.
    else if (inner < 0 && (strides[0] !== FLOAT || strides.some((stride) => stride > FLOAT)))
      axes.push(...UNIT_AXIS, shape[i], ...strides);
    else axes.push(shape[i], ...strides);
  }
  while (axes.length < 2 * AXIS) axes.push(...UNIT_AXIS);
  const code = OPERATIONS.indexOf(operation);
  const [scratch] = machine.scratchBuffers;
  machine.loops.combine(code, machine.table(axes), axes.length / AXIS, to.at, a.at, b.at, c.at, scratch);
}
