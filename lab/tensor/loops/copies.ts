// Kernels that only move numbers. The stock ones are slow or wrong.
import { setKernel, takeOver, tf, type Tensor, type Tensors } from "../kernels/tfjs";
import type { Machine } from "./machine";
import { pass, walkOf } from "./walk";

export function registerCopies(machine: Machine): void {
  const { backend, make, view } = machine;
  const anyNumbers = takeOver(backend, (x) => x.dtype !== "string" && x.dtype !== "complex64");
  /** The loops move four bytes at a time, whatever they mean. */
  const wideNumbers = takeOver(backend, (x) => x.dtype === "float32" || x.dtype === "int32");

  function shared({ dataId, dtype }: Tensor, shape: number[]): tf.TensorInfo {
    tf.backend().incRef(dataId);
    return { dataId, shape, dtype };
  }
  anyNumbers("Identity", ({ x }) => shared(x, x.shape));
  anyNumbers("Cast", ({ x }, { dtype }: tf.CastAttrs) => {
    if (dtype === x.dtype) return shared(x, x.shape);
    if (dtype !== "float32" && (dtype !== "int32" || x.dtype !== "bool")) return undefined;
    const result = make(x.shape, dtype);
    const values = view(x);
    view(result).set(values);
    return result;
  });
  anyNumbers("Reshape", ({ x }, attrs: tf.ReshapeAttrs) => {
    const shape = tf.util.inferFromImplicitShape(attrs.shape, x.size);
    if (!shape.every(isCount)) throw new Error(`reshape: the sizes in [${shape}] must be whole numbers.`);
    return shared(x, shape);
  });
  anyNumbers("ExpandDims", ({ input: x }, { dim }: tf.ExpandDimsAttrs) =>
    dim < -x.rank - 1 ? undefined : shared(x, x.shape.toSpliced(dim < 0 ? x.rank + dim + 1 : dim, 0, 1)),
  );

  /** The numbers of `x` from `begin` on, along its axes in this order. */
  function copied(x: Tensor, shape: number[], begin: number[], order = [...shape.keys()]): tf.TensorInfo {
    const result = make(shape, x.dtype);
    const { at, strides } = walkOf(machine, x);
    const start = begin.reduce((sum, index, axis) => sum + index * strides[axis], at);
    const from = { at: start, strides: order.map((axis) => strides[axis]) };
    pass(machine, "Copy", shape, walkOf(machine, result), from);
    return result;
  }
  function part(x: Tensor, axis: number, start: number, size: number): tf.TensorInfo {
    const begin = x.shape.map((_, i) => (i === axis ? start : 0));
    return copied(x, x.shape.with(axis, size), begin);
  }

  anyNumbers("Transpose", ({ x }, { perm }: tf.TransposeAttrs) => {
    // Given an axis twice, the wasm backend's own would write outside its result.
    if (new Set(perm).size < perm.length)
      throw new Error(`transpose: [${perm.join(", ")}] must list every axis once.`);
    const shape = perm.map((axis) => x.shape[axis]);
    // Axes of length 1, such as that of a search's one position, can go anywhere without moving a number.
    const long = perm.filter((axis) => x.shape[axis] !== 1);
    if (long.every((axis, i) => i === 0 || long[i - 1] < axis)) return shared(x, shape);
    return x.dtype === "bool" ? undefined : copied(x, shape, [], perm);
  });
  // Each axis is walked as two: its copies, which go nowhere, and its own numbers.
  wideNumbers("Tile", ({ x }, { reps }: tf.TileAttrs) => {
    if (!reps.every(isCount)) return undefined;
    const result = make(
      x.shape.flatMap((size, axis) => [reps[axis], size]),
      x.dtype,
    );
    const from = walkOf(machine, {
      dataId: x.dataId,
      dtype: x.dtype,
      shape: x.shape.flatMap((size) => [1, size]),
    });
    pass(machine, "Copy", result.shape, walkOf(machine, result), from);
    return { ...result, shape: x.shape.map((size, axis) => size * reps[axis]) };
  });
  wideNumbers("Slice", ({ x }, attrs: tf.SliceAttrs) => {
    const [begin, size] = tf.slice_util.parseSliceParams(x, attrs.begin, attrs.size);
    tf.slice_util.assertParamsValid(x, begin, size);
    if (![...begin, ...size].every(isCount))
      throw new Error(`slice: [${size}] numbers from [${begin}] on are no part of the shape [${x.shape}].`);
    return copied(x, size, begin);
  });
  wideNumbers("Unpack", ({ value: x }, attrs: tf.UnpackAttrs) => {
    const [axis] = tf.util.parseAxisParam(attrs.axis, x.shape);
    const shape = x.shape.toSpliced(axis, 1);
    return Array.from({ length: x.shape[axis] }, (_, at) => ({ ...part(x, axis, at, 1), shape }));
  });
  wideNumbers("SplitV", ({ x }, attrs: tf.SplitVAttrs) => {
    const [axis] = tf.util.parseAxisParam(attrs.axis, x.shape);
    const sizes = tf.backend_util.prepareSplitSize(x, attrs.numOrSizeSplits, axis);
    let end = 0;
    return sizes.every(isCount) ? sizes.map((size) => part(x, axis, (end += size) - size, size)) : undefined;
  });

  function joined(parts: tf.TensorInfo[], given: number): tf.TensorInfo | undefined {
    const { dtype, shape: first } = parts[0];
    const shapes = parts.map((x) => x.shape);
    if (parts.some((x) => x.dtype !== dtype)) return undefined;
    const [axis] = tf.util.parseAxisParam(given, first);
    tf.backend_util.assertParamsConsistent(shapes, axis);
    const result = make(tf.backend_util.computeOutShape(shapes, axis), dtype);
    const to = walkOf(machine, result);
    for (const x of parts) {
      pass(machine, "Copy", x.shape, to, walkOf(machine, x));
      to.at += x.shape[axis] * to.strides[axis];
    }
    return result;
  }
  wideNumbers("Concat", (inputs, { axis }: tf.ConcatAttrs) => joined(Object.values(inputs), axis));
  wideNumbers("Pack", (inputs, { axis }: tf.PackAttrs) => {
    const parts = Object.values(inputs);
    if (axis < 0 || parts.some((x) => !tf.util.arraysEqual(x.shape, parts[0].shape))) return undefined;
    return joined(
      parts.map(({ dataId, dtype, shape }) => ({ dataId, dtype, shape: shape.toSpliced(axis, 0, 1) })),
      axis,
    );
  });

  anyNumbers("GatherV2", ({ x, indices }, { axis: given, batchDims = 0 }: tf.GatherV2Attrs) => {
    const [axis] = tf.util.parseAxisParam(given ?? 0, x.shape);
    const info = tf.backend_util.segment_util.collectGatherOpShapeInfo(x, indices, axis, batchDims);
    const { batchSize, outerSize, dimSize, sliceSize } = info;
    const picks = indices.dataSync() as Int32Array;
    const wrong = picks.find((index) => index < 0 || index >= dimSize);
    if (wrong !== undefined) throw new Error(`gather: the index ${wrong} is outside 0 to ${dimSize - 1}.`);
    const result = make(info.outputShape, x.dtype);
    const perBatch = picks.length / batchSize;
    const from = view(x);
    const to = view(result);
    for (let block = 0; block < batchSize * outerSize; block++) {
      for (let i = 0; i < perBatch; i++) {
        const start = (block * dimSize + picks[Math.floor(block / outerSize) * perBatch + i]) * sliceSize;
        to.set(from.subarray(start, start + sliceSize), (block * perBatch + i) * sliceSize);
      }
    }
    return result;
  });

  anyNumbers("TakeRows", ({ x }, { rows }: { rows: number[] }) => {
    const overwritesNone = rows.every((from) => from >= rows.length || rows[from] === from);
    if (!overwritesNone || rows.length > x.shape[0] || tf.backend().refCount(x.dataId) > 1) return undefined;
    const values = view(x);
    const width = x.size / x.shape[0];
    rows.forEach(
      (from, row) => from !== row && values.copyWithin(row * width, from * width, (from + 1) * width),
    );
    const result = shared(x, x.shape.with(0, rows.length));
    machine.shrink(result);
    return result;
  });

  // The wasm backend has none, and the gradient of every embedding needs it.
  setKernel(
    backend,
    "UnsortedSegmentSum",
    ({ x, segmentIds }: Tensors, { numSegments }: tf.UnsortedSegmentSumAttrs) => {
      const ids = segmentIds.dataSync();
      const result = make([numSegments, ...x.shape.slice(segmentIds.rank)], x.dtype);
      const rows = view(x);
      const to = view(result).fill(0);
      const width = x.size / ids.length;
      for (let row = 0; row < ids.length; row++)
        for (let i = 0, start = ids[row] * width; start >= 0 && i < width; i++)
          to[start + i] += rows[row * width + i];
      return result;
    },
  );
}

const isCount = (size: number): boolean => Number.isInteger(size) && size >= 0;
