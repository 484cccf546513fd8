// The inner loops of both backends. This is AssemblyScript, a part of TypeScript that compiles to WebAssembly.
// It keeps to what is also C++ but for its declarations, so that the native backend can compile it too.
// A vector holds LANES numbers: see ../wasm/vector.as and ../native/vector.h. Addresses and strides are in bytes.
// A loop may read up to one vector past the end of a tensor, and never writes there.
import {
  Int, Vector, LANES, TILE_ROWS, HAS_BFLOAT16, integerAt, vectorAt, repeatAt, repeat, put, putFirst, keepFirst, add, sub, mul,
  div, root, logOfFirst, multiplyAdd, larger, smaller, maximum, gate, intoExponent, zipLow, zipHigh, transposeSquare, pair, multiplyPairs,
} from "./vector";

const VECTOR = 4 * LANES;
/** `scratch` is always 1 MB to work in, but for this many bytes at its start, which stay zero. */
const ZEROS = 4096;

// Passes over memory. `OPERATIONS` in walk.ts has the same order.

const enum Operation { Add, Sub, Multiply, Divide, Maximum, Gate, Copy, Square, Relu, Sqrt, Rsqrt, Exp, MultiplyAdd, MovingAverage, DivideBySqrt, Sigmoid, Choose }

/** Adding this pushes a number's fraction out of its bits, and leaves the whole part in the lowest ones. */
@inline function shifter(): Vector { return repeat(12582912); }
@inline function round(x: Vector): Vector { return sub(add(x, shifter()), shifter()); }
@inline function twoTo(n: Vector): Vector { return intoExponent(add(n, add(shifter(), repeat(127)))); }

/** eˣ = 2ⁿ · eʳ, with r so small that eight terms of its series are enough. 2ⁿ is made in two halves, so it can't overflow. */
@inline function exp(x: Vector): Vector {
  x = smaller(larger(x, repeat(-110)), repeat(90));
  const n = round(mul(x, repeat(1.44269504))), half = round(mul(n, repeat(0.5)));
  const r = multiplyAdd(n, repeat(2.12194440e-4), multiplyAdd(n, repeat(-0.693359375), x)); // x − n ln 2
  let sum = multiplyAdd(r, repeat(1.0 / 5040), repeat(1.0 / 720));
  sum = multiplyAdd(r, multiplyAdd(r, sum, repeat(1.0 / 120)), repeat(1.0 / 24));
  sum = multiplyAdd(r, multiplyAdd(r, sum, repeat(1.0 / 6)), repeat(0.5));
  sum = multiplyAdd(r, multiplyAdd(r, sum, repeat(1)), repeat(1));
  return mul(mul(sum, twoTo(half)), twoTo(sub(n, half)));
}

@inline function apply(operation: Operation, a: Vector, b: Vector, c: Vector): Vector {
  switch (operation) {
    case Operation.Add: return add(a, b);
    case Operation.Sub: return sub(a, b);
    case Operation.Multiply: return mul(a, b);
    case Operation.Divide: return div(a, b);
    case Operation.Maximum: return maximum(a, b);
    case Operation.Gate: return gate(a, b);
    case Operation.Square: return mul(a, a);
    case Operation.Relu: return larger(a, repeat(0));
    case Operation.Sqrt: return root(a);
    case Operation.Rsqrt: return div(repeat(1), root(a));
    case Operation.Exp: return exp(a);
    case Operation.MultiplyAdd: return multiplyAdd(a, b, c);
    case Operation.MovingAverage: return multiplyAdd(sub(a, b), c, b);
    case Operation.DivideBySqrt: return div(a, add(root(b), c));
    case Operation.Sigmoid: return div(repeat(1), add(repeat(1), exp(sub(repeat(0), a))));
    case Operation.Choose: return add(gate(b, a), gate(c, sub(repeat(1), a)));
    default: return a;
  }
}

/** An axis is five float64s: its size, and four strides. */
const AXIS = 5 * 8;

/** The loops take this many bytes in a round, so that counting costs little. */
const ROUND = 4 * VECTOR;

/** Along a row, an operand's stride is 4, or 0 to repeat one number. That one is read from a round of copies at `scratch`. */
@inline function rowAt(at: Int, stride: Int, scratch: Int): Int {
  if (stride) return at;
  const x = repeatAt(at);
  put(scratch, x), put(scratch + VECTOR, x), put(scratch + 2 * VECTOR, x), put(scratch + 3 * VECTOR, x);
  return scratch;
}

@inline function applyAt(operation: Operation, a: Int, b: Int, c: Int, offset: Int): Vector {
  return apply(operation, vectorAt(a + offset), vectorAt(b + offset), vectorAt(c + offset));
}

@inline function combineRows(operation: Operation, axes: Int, to: Int, a: Int, b: Int, c: Int, scratch: Int): void {
  const width = integerAt(axes, 0), aStep = LANES * integerAt(axes, 2), bStep = LANES * integerAt(axes, 3), cStep = LANES * integerAt(axes, 4);
  const toRow = integerAt(axes, 6), aRow = integerAt(axes, 7), bRow = integerAt(axes, 8), cRow = integerAt(axes, 9);
  for (let rows = integerAt(axes, 5); rows > 0; rows--, to += toRow, a += aRow, b += bRow, c += cRow) {
    let left = width, at = to, x = rowAt(a, aStep, scratch), y = rowAt(b, bStep, scratch + ROUND), z = rowAt(c, cStep, scratch + 2 * ROUND);
    for (; left >= 4 * LANES; left -= 4 * LANES, at += ROUND, x += 4 * aStep, y += 4 * bStep, z += 4 * cStep) {
      put(at, applyAt(operation, x, y, z, 0));
      put(at + VECTOR, applyAt(operation, x, y, z, VECTOR));
      put(at + 2 * VECTOR, applyAt(operation, x, y, z, 2 * VECTOR));
      put(at + 3 * VECTOR, applyAt(operation, x, y, z, 3 * VECTOR));
    }
    for (let done = 0; left > 0; left -= LANES, done += VECTOR) putFirst(at + done, applyAt(operation, x, y, z, done), left);
  }
}

/** Combines up to three tensors, number by number. `axes` has the innermost first, and at least two. */
export function combine(operation: Operation, axes: Int, rank: Int, to: Int, a: Int, b: Int, c: Int, scratch: Int): void {
  if (rank > 2) {
    const axis = axes + AXIS * (rank - 1);
    const toStride = integerAt(axis, 1), aStride = integerAt(axis, 2), bStride = integerAt(axis, 3), cStride = integerAt(axis, 4);
    for (let left = integerAt(axis, 0); left > 0; left--, to += toStride, a += aStride, b += bStride, c += cStride)
      combine(operation, axes, rank - 1, to, a, b, c, scratch);
    return;
  }
  scratch += ZEROS;
  // The commonest get loops of their own, with no choice to make inside.
  if (operation == Operation.Add) combineRows(Operation.Add, axes, to, a, b, c, scratch);
  else if (operation == Operation.Sub) combineRows(Operation.Sub, axes, to, a, b, c, scratch);
  else if (operation == Operation.Multiply) combineRows(Operation.Multiply, axes, to, a, b, c, scratch);
  else if (operation == Operation.Copy) combineRows(Operation.Copy, axes, to, a, b, c, scratch);
  else if (operation == Operation.MultiplyAdd) combineRows(Operation.MultiplyAdd, axes, to, a, b, c, scratch);
  else if (operation == Operation.Relu) combineRows(Operation.Relu, axes, to, a, b, c, scratch);
  else if (operation == Operation.Gate) combineRows(Operation.Gate, axes, to, a, b, c, scratch);
  else combineRows(operation, axes, to, a, b, c, scratch);
}

@inline function termAt(from: Int, other: Int, at: Int): Vector {
  return other ? mul(vectorAt(from + 4 * at), vectorAt(other + 4 * at)) : vectorAt(from + 4 * at);
}

/** The sum or the maximum of a row, in every lane. With `other`, of the row times the one there. */
@inline function reduceRow(operation: Operation, width: Int, from: Int, other: Int): Vector {
  const start = repeat(operation == Operation.Add ? 0 : -Infinity);
  let total = start;
  let at = 0;
  for (; at + 4 * LANES <= width; at += 4 * LANES) {
    const first = apply(operation, termAt(from, other, at), termAt(from, other, at + LANES), start);
    const second = apply(operation, termAt(from, other, at + 2 * LANES), termAt(from, other, at + 3 * LANES), start);
    total = apply(operation, total, apply(operation, first, second, start), start);
  }
  for (; at < width; at += LANES) total = apply(operation, total, keepFirst(termAt(from, other, at), width - at, start), start);
  for (let lanes = LANES; lanes > 1; lanes /= 2) total = apply(operation, zipLow(total, total), zipHigh(total, total), start);
  return total;
}

/** Reduces each row to one number, by adding or by the maximum, and divides that by `divisor`. */
export function reduce(operation: Operation, rows: Int, width: Int, to: Int, from: Int, other: Int, divisor: f32): void {
  for (let row = 0; row < rows; row++) {
    const at = 4 * width * row;
    const total = other ? reduceRow(Operation.Add, width, from + at, other + at)
      : operation == Operation.Add ? reduceRow(Operation.Add, width, from + at, 0)
      : reduceRow(Operation.Maximum, width, from + at, 0);
    putFirst(to + 4 * row, div(total, repeat(divisor)), 1);
  }
}

/** The softmax of each row, or its logarithm. Unless `totals` is 0, each row's log-sum-exp goes there, and its mean to `means`. */
export function softmax(rows: Int, width: Int, to: Int, from: Int, isLog: bool, totals: Int, means: Int): void {
  for (let row = 0; row < rows; row++, to += 4 * width, from += 4 * width) {
    const most = reduceRow(Operation.Maximum, width, from, 0);
    for (let at = 0; at < width; at += LANES) putFirst(to + 4 * at, exp(sub(vectorAt(from + 4 * at), most)), width - at);
    const total = reduceRow(Operation.Add, width, to, 0), change = isLog ? logOfFirst(total) : div(repeat(1), total);
    if (totals) {
      putFirst(totals + 4 * row, add(most, logOfFirst(total)), 1);
      putFirst(means + 4 * row, div(reduceRow(Operation.Add, width, from, 0), repeat(f32(width))), 1);
    }
    for (let at = 0; at < width; at += LANES)
      putFirst(to + 4 * at, isLog ? sub(sub(vectorAt(from + 4 * at), most), change) : mul(vectorAt(to + 4 * at), change), width - at);
  }
}

// Matrix products. Both operands are first copied into narrow panels, so their layout stops mattering.
// A tile of the result, a few rows by two vectors, then lives in registers while the panels stream past.
// A line is a row of the left operand, or a column of the right one.

/** The lines in a panel, and the bytes of one number from each. */
const PANEL = 2 * LANES;
const STEP = 2 * VECTOR;
/** This much of the right operand stays in the processor's second cache. */
const BLOCK_DEPTH = 256;
const BLOCK_WIDTH = LANES > 8 ? 512 : 256;

/** Interleaves up to PANEL lines: the k-th numbers of all go to step k. In bfloat16, two steps become one. */
function pack(to: Int, from: Int, lineStride: Int, depthStride: Int, lines: Int, depth: Int, useBfloat16: bool): void {
  if (lineStride == 4) {
    for (let k = 0; k < depth; k++, from += depthStride) {
      put(to + k * STEP, vectorAt(from));
      if (lines > LANES) put(to + k * STEP + VECTOR, vectorAt(from + VECTOR));
    }
  } else {
    for (let line = 0; line < min(lines, PANEL); line += LANES)
      for (let k = 0; k < depth; k += LANES)
        transposeSquare(to + k * STEP + 4 * line, STEP, from + line * lineStride + 4 * k, lineStride, lines - line);
  }
  for (let half = to; useBfloat16 && half != to + (lines > LANES ? STEP : VECTOR); half += VECTOR) {
    put(half + depth * STEP, repeat(0));
    for (let k = 0; k < depth; k += 2)
      put(half + k * VECTOR, pair(vectorAt(half + k * STEP), vectorAt(half + k * STEP + STEP)));
  }
}

@inline function accumulate(useBfloat16: bool, a: Vector, b: Vector, sum: Vector): Vector {
  return useBfloat16 ? multiplyPairs(a, b, sum) : multiplyAdd(a, b, sum);
}

/** Writes the first `count` numbers of two vectors, each added to what is at `start`. */
@inline function finishRow(to: Int, start: Int, low: Vector, high: Vector, count: Int): void {
  putFirst(to, add(vectorAt(start), low), count);
  if (count > LANES) putFirst(to + VECTOR, add(vectorAt(start + VECTOR), high), count - LANES);
}

/** A tile is 4 rows, or 8 if it is tall. Of those, `rows` × `columns` exist. */
@inline function multiplyTile(
  isTall: bool, useBfloat16: bool, to: Int, toRow: Int, start: Int, startRow: Int,
  rows: Int, columns: Int, left: Int, right: Int, steps: Int,
): void {
  let low0 = repeat(0), low1 = low0, low2 = low0, low3 = low0, low4 = low0, low5 = low0, low6 = low0, low7 = low0;
  let high0 = low0, high1 = low0, high2 = low0, high3 = low0, high4 = low0, high5 = low0, high6 = low0, high7 = low0;
  for (const end = left + STEP * steps; left != end; left += STEP, right += STEP) {
    let low = vectorAt(right), high = vectorAt(right + VECTOR), x = low;
    x = repeatAt(left), low0 = accumulate(useBfloat16, x, low, low0), high0 = accumulate(useBfloat16, x, high, high0);
    x = repeatAt(left + 4), low1 = accumulate(useBfloat16, x, low, low1), high1 = accumulate(useBfloat16, x, high, high1);
    x = repeatAt(left + 8), low2 = accumulate(useBfloat16, x, low, low2), high2 = accumulate(useBfloat16, x, high, high2);
    x = repeatAt(left + 12), low3 = accumulate(useBfloat16, x, low, low3), high3 = accumulate(useBfloat16, x, high, high3);
    if (!isTall) continue;
    x = repeatAt(left + 16), low4 = accumulate(useBfloat16, x, low, low4), high4 = accumulate(useBfloat16, x, high, high4);
    x = repeatAt(left + 20), low5 = accumulate(useBfloat16, x, low, low5), high5 = accumulate(useBfloat16, x, high, high5);
    x = repeatAt(left + 24), low6 = accumulate(useBfloat16, x, low, low6), high6 = accumulate(useBfloat16, x, high, high6);
    x = repeatAt(left + 28), low7 = accumulate(useBfloat16, x, low, low7), high7 = accumulate(useBfloat16, x, high, high7);
  }
  finishRow(to, start, low0, high0, columns);
  if (rows > 1) finishRow(to + toRow, start + startRow, low1, high1, columns);
  if (rows > 2) finishRow(to + 2 * toRow, start + 2 * startRow, low2, high2, columns);
  if (rows > 3) finishRow(to + 3 * toRow, start + 3 * startRow, low3, high3, columns);
  if (!isTall) return;
  finishRow(to + 4 * toRow, start + 4 * startRow, low4, high4, columns);
  if (rows > 5) finishRow(to + 5 * toRow, start + 5 * startRow, low5, high5, columns);
  if (rows > 6) finishRow(to + 6 * toRow, start + 6 * startRow, low6, high6, columns);
  if (rows > 7) finishRow(to + 7 * toRow, start + 7 * startRow, low7, high7, columns);
}

/** One left panel times a block of right ones. Each kind of tile gets a loop of its own, with no choice to make inside. */
function multiplyPanels(
  useBfloat16: bool, to: Int, toRow: Int, start: Int, startRow: Int,
  rows: Int, columns: Int, left: Int, right: Int, steps: Int,
): void {
  for (; columns > 0; columns -= PANEL, to += STEP, start += STEP, right += STEP * steps) {
    for (let row = 0; row < rows; row += TILE_ROWS) {
      const at = to + row * toRow, from = start + row * startRow, count = rows - row, lines = left + 4 * row;
      const isTall = TILE_ROWS > 4 && count > 4, inPairs = HAS_BFLOAT16 && useBfloat16;
      if (isTall && inPairs) multiplyTile(true, true, at, toRow, from, startRow, count, columns, lines, right, steps);
      else if (inPairs) multiplyTile(false, true, at, toRow, from, startRow, count, columns, lines, right, steps);
      else if (isTall) multiplyTile(true, false, at, toRow, from, startRow, count, columns, lines, right, steps);
      else multiplyTile(false, false, at, toRow, from, startRow, count, columns, lines, right, steps);
    }
  }
}

/** One row, as in each step of a search, meets each number on the right only once, so panels would not pay. */
function multiplyRow(columns: Int, depth: Int, to: Int, bias: Int, left: Int, right: Int, rightLine: Int, rightDepth: Int): void {
  for (let at = 0; at < columns; at += LANES) putFirst(to + 4 * at, bias ? vectorAt(bias + 4 * at) : repeat(0), columns - at);
  if (rightLine != 4) {
    for (; columns > 0; columns--, to += 4, right += rightLine)
      putFirst(to, add(repeatAt(to), reduceRow(Operation.Add, depth, left, right)), 1);
  } else {
    for (; depth > 0; depth--, left += 4, right += rightDepth) {
      const x = repeatAt(left);
      for (let at = 0; at < columns; at += LANES)
        putFirst(to + 4 * at, multiplyAdd(x, vectorAt(right + 4 * at), vectorAt(to + 4 * at)), columns - at);
    }
  }
}

/** `count` products of [rows, depth] and [depth, columns], each plus the row at `bias` unless that is 0. */
export function multiply(
  count: Int, rows: Int, columns: Int, depth: Int, to: Int, toRow: Int, bias: Int,
  left: Int, leftNext: Int, leftLine: Int, leftDepth: Int,
  right: Int, rightNext: Int, rightLine: Int, rightDepth: Int,
  useBfloat16: bool, scratch: Int,
): void {
  const leftPanel = scratch + ZEROS, rightPanels = leftPanel + STEP * (BLOCK_DEPTH + LANES);
  useBfloat16 = HAS_BFLOAT16 && useBfloat16;
  for (; count > 0; count--, to += rows * toRow, left += leftNext, right += rightNext) {
    if (rows == 1) {
      multiplyRow(columns, depth, to, bias, left, right, rightLine, rightDepth);
      continue;
    }
    for (let first = 0; first < columns; first += BLOCK_WIDTH) {
      for (let k = 0; k == 0 || k < depth; k += BLOCK_DEPTH) {
        const width = min(columns - first, BLOCK_WIDTH), deep = min(depth - k, BLOCK_DEPTH);
        const steps = useBfloat16 ? (deep + 1) / 2 : deep;
        for (let line = 0; line < width; line += PANEL) {
          const from = right + (first + line) * rightLine + k * rightDepth;
          pack(rightPanels + 4 * steps * line, from, rightLine, rightDepth, width - line, deep, useBfloat16);
        }
        for (let row = 0; row < rows; row += PANEL) {
          pack(leftPanel, left + row * leftLine + k * leftDepth, leftLine, leftDepth, rows - row, deep, useBfloat16);
          const at = to + row * toRow + 4 * first, start = k > 0 ? at : bias ? bias + 4 * first : scratch;
          multiplyPanels(useBfloat16, at, toRow, start, k > 0 ? toRow : 0, min(rows - row, PANEL), width, leftPanel, rightPanels, steps);
        }
      }
    }
  }
}
