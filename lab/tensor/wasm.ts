// The WebAssembly backend, with the kernels that it lacks or runs slowly.
import { registerPortableKernels, setComposite } from "./kernels";
import { lastOf, runKernel, setKernel, tf, type Tensor } from "./tfjs";

type Backend = import("@tensorflow/tfjs-backend-wasm").BackendWasm;
type Tensors = Record<string, Tensor>;

/** A tensor's numbers, in place. The view dies when memory grows, so take it after the last allocation. */
const view = (x: tf.TensorInfo): Float32Array =>
  (tf.backend() as Backend).typedArrayFromHeap(x) as Float32Array;

/** A new tensor of zeros, which `fill` then writes. */
function output(
  shape: number[],
  fill: (values: Float32Array) => void,
  dtype: tf.DataType = "float32",
): tf.TensorInfo {
  const result = (tf.backend() as Backend).makeOutput(shape, dtype);
  fill(view(result).fill(0));
  return result;
}

/** Only a plain product of two matrices reaches XNNPACK. A transposed one is ten times slower. */
function mendProducts(): void {
  const stock = tf.getKernel("BatchMatMul", "wasm").kernelFunc;
  const plain = (a: Tensor, b: Tensor): Tensor => {
    const attrs = { transposeA: false, transposeB: false };
    return tf
      .engine()
      .makeTensorFromTensorInfo(stock({ inputs: { a, b }, attrs, backend: tf.backend() }) as tf.TensorInfo);
  };
  const flip = (x: Tensor): Tensor => runKernel("FlipMatrices", { x });
  setKernel("wasm", "FlipMatrices", ({ x }: Tensors) => {
    const [batch, rows, columns] = x.shape;
    return output([batch, columns, rows], (to) => flipMatrices(view(x), to, rows, columns));
  });
  setKernel("wasm", "SmallProducts", ({ a, b }: Tensors) => {
    const shape = [Math.max(a.shape[0], b.shape[0]), ...[a, b].map((x) => x.shape[1] as number)];
    return output(shape, (to) => dotAllRows(view(a), view(b), to, shape[1], shape[2], lastOf(a.shape)));
  });
  setComposite(
    "wasm",
    "BatchMatMul",
    ({ a, b }: Tensors, { transposeA, transposeB }: tf.BatchMatMulAttrs) => {
      if (a.dtype !== "float32" || b.dtype !== "float32")
        throw new Error("matMul takes float32 tensors: use toFloat().");
      const outer = tf.backend_util.assertAndGetBroadcastShape(a.shape.slice(0, -2), b.shape.slice(0, -2));
      const stacked = (x: Tensor): Tensor => {
        const matrix = x.shape.slice(-2);
        const single = x.size === matrix[0] * matrix[1];
        const whole =
          single || x.size === tf.util.sizeFromShape([...outer, ...matrix])
            ? x
            : x.broadcastTo([...outer, ...matrix]);
        return whole.reshape([-1, ...matrix]);
      };
      const [left, right] = [transposeA ? flip(stacked(a)) : stacked(a), stacked(b)];
      const [batch, rows, inner] = left.shape;
      if (inner !== right.shape[transposeB ? 2 : 1]) {
        throw new Error(
          `matMul: the inner sizes of [${a.shape}] and [${b.shape}] differ, with transposeA ${transposeA} and transposeB ${transposeB}.`,
        );
      }
      const shape = [...outer, rows, -1];
      if (right.shape[0] > 1)
        return runKernel("SmallProducts", { a: left, b: transposeB ? right : flip(right) }).reshape(shape);
      const tall = left.reshape([1, batch * rows, inner]);
      // With few rows against a big table, a·bᵀ = (b·aᵀ)ᵀ moves far fewer numbers.
      if (transposeB && batch * rows < inner) return flip(plain(right, flip(tall))).reshape(shape);
      return plain(tall, transposeB ? flip(right) : right).reshape(shape);
    },
  );
}

/** Transposes each matrix of a batch, in bands of rows that stay in the cache. */
function flipMatrices(from: Float32Array, to: Float32Array, rows: number, columns: number): void {
  for (let base = 0; base < from.length; base += rows * columns) {
    for (let band = 0; band < rows; band += 16) {
      const end = Math.min(band + 16, rows);
      for (let column = 0; column < columns; column++) {
        for (let row = band; row < end; row++)
          to[base + column * rows + row] = from[base + row * columns + column];
      }
    }
  }
}

/** For each pair of matrices, `a` [m, k] and `b` [n, k], the dot product of every two rows: [m, n]. */
function dotAllRows(
  a: Float32Array,
  b: Float32Array,
  to: Float32Array,
  m: number,
  n: number,
  k: number,
): void {
  for (let row = 0; row * n < to.length; row++) {
    const left = (row * k) % a.length;
    const first = Math.floor(row / m) * n * k;
    // Two columns at once: their sums don't wait for each other, and share the reads of `a`.
    for (let column = 0; column < n; column += 2) {
      const next = Math.min(column + 1, n - 1);
      const right = first + column * k;
      const rightNext = first + next * k;
      let sum = 0;
      let sumNext = 0;
      for (let i = 0; i < k; i++) {
        const value = a[left + i];
        sum += value * b[right + i];
        sumNext += value * b[rightNext + i];
      }
      to[row * n + column] = sum;
      to[row * n + next] = sumNext;
    }
  }
}

/** Adds row i of `rows` into row `target(i)` of `to`. */
function addRows(rows: Float32Array, to: Float32Array, width: number, target: (row: number) => number): void {
  for (let row = 0; row * width < rows.length; row++) {
    const start = target(row) * width;
    if (start >= 0) for (let i = 0; i < width; i++) to[start + i] += rows[row * width + i];
  }
}

function addSums(): void {
  // Missing from the backend, and the gradient of every embedding needs it.
  setKernel(
    "wasm",
    "UnsortedSegmentSum",
    ({ x, segmentIds }: Tensors, { numSegments }: tf.UnsortedSegmentSumAttrs) => {
      const ids = segmentIds.dataSync();
      const shape = [numSegments, ...x.shape.slice(segmentIds.rank)];
      return output(shape, (to) => addRows(view(x), to, x.size / ids.length, (row) => ids[row]), x.dtype);
    },
  );
  setKernel("wasm", "SumRows", ({ x }: Tensors) =>
    output([lastOf(x.shape)], (to) => addRows(view(x), to, to.length, () => 0)),
  );
  setKernel("wasm", "AddAt", ({ x, places, amounts }: Tensors) =>
    output(x.shape, (to) => {
      to.set(view(x));
      const at = view(places);
      addRows(view(amounts), to, 1, (row) => at[row]);
    }),
  );
}

/** `tf.einsum` is missing too. This one takes one or two tensors, with no letter twice in one of them. */
function einsum(inputs: Record<string, Tensor>, { equation }: tf.EinsumAttrs): Tensor {
  const [a, b = tf.scalar(1)] = Object.values(inputs);
  const [given, result] = equation.replaceAll(" ", "").split("->");
  const [ofA, ofB = []] = given.split(",").map((term) => [...term]);
  const repeats = [ofA, ofB].some((term) => new Set(term).size < term.length);
  if (
    result === undefined ||
    repeats ||
    ofA.length !== a.rank ||
    ofB.length !== b.rank ||
    given.split(",").length > 2
  ) {
    throw new Error(
      `einsum: "${equation}" must give each axis of one or two tensors its own letter, as in "ij,jk->ik".`,
    );
  }
  const sizeOf = (letter: string): number =>
    ofA.includes(letter) ? a.shape[ofA.indexOf(letter)] : b.shape[ofB.indexOf(letter)];
  const common = ofA.filter((letter) => ofB.includes(letter));
  const batch = common.filter((letter) => result.includes(letter));
  const inner = common.filter((letter) => !result.includes(letter));
  const [rows, columns] = [ofA, ofB].map((term) => term.filter((letter) => !common.includes(letter)));
  const arranged = (x: Tensor, term: string[], groups: string[][]): Tensor =>
    x
      .transpose(groups.flat().map((letter) => term.indexOf(letter)))
      .reshape(groups.map((group) => tf.util.sizeFromShape(group.map(sizeOf))));
  const product = tf.matMul(
    arranged(a, ofA, [batch, rows, inner]),
    arranged(b, ofB, [batch, inner, columns]),
  );
  const letters = [...batch, ...rows, ...columns];
  const unwanted = letters.filter((letter) => !result.includes(letter));
  const groups = [...[...result].map((letter) => [letter]), unwanted];
  return arranged(product.reshape(letters.map(sizeOf)), letters, groups).sum(-1);
}

/** Given an axis twice, the stock transpose writes outside its result and corrupts the heap. */
function guardTranspose(): void {
  const stock = tf.getKernel("Transpose", "wasm").kernelFunc;
  setKernel("wasm", "Transpose", (inputs: Tensors, { perm }: tf.TransposeAttrs) => {
    if (new Set(perm).size < perm.length)
      throw new Error(`transpose: [${perm.join(", ")}] must list every axis once.`);
    return stock({ inputs, attrs: { perm }, backend: tf.backend() });
  });
}

export async function loadWasm(): Promise<void> {
  await import("@tensorflow/tfjs-backend-wasm");
  if (!(await tf.setBackend("wasm"))) throw new Error("The WebAssembly backend didn't start.");
  registerPortableKernels("wasm");
  mendProducts();
  addSums();
  guardTranspose();
  setComposite("wasm", "Einsum", einsum);
}
