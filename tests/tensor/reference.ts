// Every operation that a student could reasonably call, beside what it means in plain float64.
// Each entry draws its inputs and gives `[inputs, call, expected]`. `expected` takes and gives `{ shape, values }`.
import { at, indexOf, upTo } from "../../lab/classroom/probe/inputs";
import { randomInteger, shuffled } from "../../lab/shared/random";
import { tf } from "../../lab/tensor";

const sizeOf = (shape) => shape.reduce((size, length) => size * length, 1);
const build = (shape, valueAt) => ({
  shape,
  values: upTo(sizeOf(shape)).map((i) => Number(valueAt(indexOf(shape, i)))),
});
const total = (values) => values.reduce((sum, value) => sum + value, 0);

/** The means to draw one case. Its tensors share a dtype, and now and then are empty or hold NaN. */
export function drawing(random) {
  const between = (low, high) => randomInteger(random, low, high);
  const pick = (items) => items[between(0, items.length - 1)];
  const usual = pick(["float32", "float32", "float32", "int32", "bool"]);
  const [hasEmpty, hasNaN] = [random() < 0.1, random() < 0.1];
  const NUMBERS = {
    float32: () => (hasNaN && random() < 0.3 ? NaN : Math.fround(6 * random() - 3)),
    int32: () => pick([-3, -2, -1, 0, 0, 1, 2, 3, 5, 256]),
    bool: () => between(0, 1),
  };
  const shape = (least = 0, most = 4) => upTo(between(least, most)).map(() => between(hasEmpty ? 0 : 1, 3));
  const tensor = (of = shape(), dtype = random() < 0.9 ? usual : pick(Object.keys(NUMBERS))) => ({
    dtype,
    ...build(of, NUMBERS[dtype]),
  });
  return {
    ...{ between, pick, shape, tensor },
    flag: () => random() < 0.5,
    axis: ({ shape }) => between(-shape.length, shape.length - 1),
    order: (count) => shuffled(upTo(count), random),
    /** A shape that broadcasts to this one. */
    within: (of) => of.slice(between(0, of.length)).map((size) => (random() < 0.3 ? 1 : size)),
    ids: (of, count) => ({ dtype: "int32", ...build(of, () => between(0, count - 1)) }),
  };
}

const positive = (axis, { shape }) => (axis < 0 ? axis + shape.length : axis);

function broadcast(combine, ...xs) {
  const rank = Math.max(...xs.map(({ shape }) => shape.length));
  const shape = upTo(rank).map(
    (axis) => xs.map((x) => x.shape.at(axis - rank) ?? 1).find((size) => size !== 1) ?? 1,
  );
  return build(shape, (index) => combine(...xs.map((x) => at(x, index))));
}

function reduce(x, given, keepDims, combine) {
  const axes = (given === undefined ? upTo(x.shape.length) : [given].flat()).map((axis) => positive(axis, x));
  const inner = x.shape.map((size, axis) => (axes.includes(axis) ? size : 1));
  const kept = x.shape.map((size, axis) => (axes.includes(axis) ? 1 : size));
  const { values } = build(kept, (index) =>
    combine(
      build(inner, (more) =>
        at(
          x,
          index.map((it, axis) => it + more[axis]),
        ),
      ).values,
    ),
  );
  return { shape: keepDims ? kept : x.shape.filter((_, axis) => !axes.includes(axis)), values };
}

/** `change` turns each run of numbers along the axis into another. */
function along(x, given, change, length?) {
  const axis = positive(given, x);
  const runAt = (index) => upTo(x.shape[axis]).map((i) => at(x, index.with(axis, i)));
  return build(x.shape.with(axis, length ?? x.shape[axis]), (index) => change(runAt(index))[index[axis]]);
}

const sigmoid = (x) => 1 / (1 + Math.exp(-x));
const logSumExp = (values) =>
  Math.max(...values) + Math.log(total(values.map((it) => Math.exp(it - Math.max(...values))))) ||
  (values.length ? Math.log(total(values.map(Math.exp))) : -Infinity);
const erf = (x) =>
  Math.abs(x) > 4
    ? Math.sign(x)
    : (2 / Math.sqrt(Math.PI)) *
      total(upTo(400).map((i) => (x / 400) * Math.exp(-((((i + 0.5) * x) / 400) ** 2))));
const mean = (values) => total(values) / values.length;

const UNARY = {
  ...Object.fromEntries(
    "abs ceil floor exp expm1 log log1p sqrt sin cos tanh sign".split(" ").map((name) => [name, Math[name]]),
  ),
  round: (x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x)),
  neg: (x) => -x,
  square: (x) => x * x,
  rsqrt: (x) => 1 / Math.sqrt(x),
  reciprocal: (x) => 1 / x,
  relu: (x) => Math.max(x, 0),
  relu6: (x) => Math.min(Math.max(x, 0), 6),
  elu: (x) => (x > 0 ? x : Math.expm1(x)),
  leakyRelu: (x) => (x > 0 ? x : 0.2 * x),
  softplus: (x) => (x > 30 ? x : Math.log1p(Math.exp(x))),
  logSigmoid: (x) => Math.log(sigmoid(x)),
  ...{ sigmoid, erf, isNaN: Number.isNaN, isFinite: Number.isFinite },
  isInf: (x) => Math.abs(x) === Infinity,
  logicalNot: (x) => !x,
  zerosLike: () => 0,
  onesLike: () => 1,
  clone: (x) => x,
};

const BINARY = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  // Whole numbers give a whole number, as TensorFlow.js documents.
  div: (a, b, dtypes) => (/int32/.test(dtypes) && !/float32/.test(dtypes) ? Math.floor(a / b) : a / b),
  floorDiv: (a, b) => Math.floor(a / b),
  mod: (a, b) => a - b * Math.floor(a / b),
  pow: (a, b) => (a === 1 ? 1 : a ** b),
  maximum: (a, b) => Math.max(a, b),
  minimum: (a, b) => Math.min(a, b),
  squaredDifference: (a, b) => (a - b) ** 2,
  equal: (a, b) => a === b,
  notEqual: (a, b) => a !== b,
  less: (a, b) => a < b,
  lessEqual: (a, b) => a <= b,
  greater: (a, b) => a > b,
  greaterEqual: (a, b) => a >= b,
  logicalAnd: (a, b) => Boolean(a && b),
  logicalOr: (a, b) => Boolean(a || b),
  logicalXor: (a, b) => !a !== !b,
};

const REDUCTIONS = {
  ...{ sum: total, mean, logSumExp },
  prod: (values) => values.reduce((product, value) => product * value, 1),
  max: (values) => Math.max(...values),
  min: (values) => Math.min(...values),
  all: (values) => values.every(Boolean),
  any: (values) => values.some(Boolean),
};

function reduction(call, combine) {
  return ({ tensor, flag, pick, axis, order, between }) => {
    const [x, keepDims] = [tensor(), flag()];
    const rank = x.shape.length;
    const axes =
      rank === 0
        ? undefined
        : pick([
            undefined,
            axis(x),
            order(rank)
              .slice(0, between(1, rank))
              .map((it) => (flag() ? it : it - rank)),
          ]);
    return [[x], (x) => call(x, axes, keepDims), (x) => reduce(x, axes, keepDims, combine)];
  };
}

function running(name) {
  return ({ tensor, shape, axis, flag }) => {
    const x = tensor(shape(1));
    const [given, exclusive, reverse] = [axis(x), flag(), flag()];
    const before = (run, i) =>
      reverse ? run.slice(i + Number(exclusive)) : run.slice(0, i + 1 - Number(exclusive));
    const change = (run) => run.map((_, i) => REDUCTIONS[name](before(run, i)));
    return [[x], (x) => tf[`cum${name}`](x, given, exclusive, reverse), (x) => along(x, given, change)];
  };
}

/** Which of several NaNs or equal numbers comes first is nobody's promise, so these inputs have no NaN. */
const withoutNaN = (x) => ({ ...x, values: x.values.map((it) => it || 0) });

function place(name, best) {
  return ({ tensor, shape, axis }) => {
    const x = withoutNaN(tensor(shape(1)));
    const given = axis(x);
    return [
      [x],
      (x) => tf[name](x, given),
      (x) => reduce(x, given, false, (values) => values.indexOf(best(...values))),
    ];
  };
}

function product(a, b, transposeA, transposeB) {
  const flipped = (index, flips) => (flips ? [...index.slice(0, -2), index.at(-1), index.at(-2)] : index);
  const [left, right] = [flipped(a.shape, transposeA), flipped(b.shape, transposeB)];
  const batch = broadcast(() => 0, ...[left, right].map((shape) => build(shape.slice(0, -2), () => 0))).shape;
  return build([...batch, left.at(-2), right.at(-1)], (index) =>
    total(
      upTo(left.at(-1)).map(
        (k) => at(a, flipped(index.with(-1, k), transposeA)) * at(b, flipped(index.with(-2, k), transposeB)),
      ),
    ),
  );
}

const mapValues = (table, change) =>
  Object.fromEntries(Object.entries(table).map(([name, value]) => [name, change(value, name)]));
const part = (x, begin, size) =>
  build(size, (index) =>
    at(
      x,
      index.map((it, axis) => it + begin[axis]),
    ),
  );

export const OPERATIONS = {
  ...mapValues(UNARY, (change, name) => ({ tensor }) => [
    [tensor()],
    (x) => tf[name](x),
    (x) => broadcast(change, x),
  ]),
  ...mapValues(BINARY, (combine, name) => ({ tensor, shape, within, flag }) => {
    const whole = shape();
    const [a, b] = [tensor(flag() ? whole : within(whole)), tensor(within(whole))];
    return [
      [a, b],
      (a, b) => tf[name](a, b),
      (x, y) => broadcast((p, q) => combine(p, q, `${a.dtype},${b.dtype}`), x, y),
    ];
  }),
  ...Object.fromEntries(
    ["add", "sub", "mul", "div", "pow", "maximum", "less", "equal"].map((name) => [
      `${name} with a number`,
      ({ tensor, pick }) => {
        const [x, number] = [tensor(), pick([2, 1, -1, 0.5, -1e9].slice(0, name === "pow" ? 4 : 5))];
        return [[x], (x) => x[name](number), (x) => broadcast((it) => BINARY[name](it, number), x)];
      },
    ]),
  ),
  ...mapValues(REDUCTIONS, (combine, name) => reduction(tf[name], combine)),
  variance: reduction(
    (x, axes, keepDims) => tf.moments(x, axes, keepDims).variance,
    (values) => mean(values.map((it) => (it - mean(values)) ** 2)),
  ),
  norm: ({ tensor, shape, axis, flag }) => {
    const [x, keepDims] = [tensor(shape(1)), flag()];
    const given = flag() ? axis(x) : undefined;
    return [
      [x],
      (x) => tf.norm(x, "euclidean", given, keepDims),
      (x) => reduce(x, given, keepDims, (values) => Math.hypot(...values)),
    ];
  },
  argMax: place("argMax", Math.max),
  argMin: place("argMin", Math.min),
  cumsum: running("sum"),
  cumprod: running("prod"),
  softmax: ({ tensor, shape }) => [
    [tensor(shape(1))],
    (x) => tf.softmax(x),
    (x) => along(x, -1, (run) => run.map((it) => Math.exp(it - logSumExp(run)))),
  ],
  logSoftmax: ({ tensor, shape }) => [
    [tensor(shape(1))],
    (x) => tf.logSoftmax(x),
    (x) => along(x, -1, (run) => run.map((it) => it - logSumExp(run))),
  ],
  topk: ({ tensor, shape, between, flag }) => {
    const x = withoutNaN(tensor(shape(1)));
    const [k, field] = [between(0, x.shape.at(-1)), flag() ? "values" : "indices"];
    const ranked = (run) =>
      upTo(run.length)
        .sort((i, j) => run[j] - run[i])
        .map((i) => (field === "values" ? run[i] : i));
    return [[x], (x) => tf.topk(x, k)[field], (x) => along(x, -1, ranked, k)];
  },
  cast: ({ tensor, pick }) => {
    const dtype = pick(["float32", "int32", "bool"]);
    const change = { float32: Number, int32: Math.trunc, bool: (it) => it !== 0 }[dtype];
    return [[withoutNaN(tensor())], (x) => x.cast(dtype).toFloat(), (x) => broadcast(change, x)];
  },
  clipByValue: ({ tensor }) => [
    [tensor()],
    (x) => x.clipByValue(-1, 2),
    (x) => broadcast((it) => Math.min(Math.max(it, -1), 2), x),
  ],
  where: ({ tensor, shape, within }) => {
    const whole = shape();
    const inputs = [tensor(within(whole), "bool"), tensor(whole), tensor(within(whole))];
    return [inputs, tf.where, (...xs) => broadcast((is, a, b) => (is ? a : b), ...xs)];
  },
  addN: ({ tensor }) => {
    const x = tensor();
    return [[x, tensor(x.shape, x.dtype)], (...xs) => tf.addN(xs), (a, b) => broadcast(BINARY.add, a, b)];
  },
  matMul: ({ tensor, shape, within, flag }) => {
    const [[rows, inner, columns], batch, transposeA, transposeB] = [
      shape(3, 3),
      shape(0, 2),
      flag(),
      flag(),
    ];
    const a = tensor([...(flag() ? batch : within(batch)), ...(transposeA ? [inner, rows] : [rows, inner])]);
    const b = tensor([
      ...(flag() ? batch : within(batch)),
      ...(transposeB ? [columns, inner] : [inner, columns]),
    ]);
    return [
      [a, b],
      (a, b) => tf.matMul(a, b, transposeA, transposeB),
      (a, b) => product(a, b, transposeA, transposeB),
    ];
  },
  "fused matMul": ({ tensor, shape, flag }) => {
    const [[rows, inner, columns], hasBias] = [shape(3, 3), flag()];
    const inputs = [[...shape(0, 1), rows, inner], [inner, columns], [columns]].map((it) =>
      tensor(it, "float32"),
    );
    const call = (a, b, bias) =>
      tf.fused.matMul({ a, b, bias: hasBias ? bias : undefined, activation: "relu" });
    const unit = (sum, bias) => Math.max(0, hasBias ? sum + bias : sum);
    return [inputs, call, (a, b, bias) => broadcast(unit, product(a, b, false, false), bias)];
  },
  dot: ({ tensor, shape }) => {
    const a = tensor(shape(1, 1));
    return [
      [a, tensor(a.shape)],
      tf.dot,
      (a, b) => build([], () => total(broadcast(BINARY.mul, a, b).values)),
    ];
  },
  outerProduct: ({ tensor, shape }) => [
    [tensor(shape(1, 1)), tensor(shape(1, 1))],
    tf.outerProduct,
    (a, b) => build([...a.shape, ...b.shape], ([i, j]) => a.values[i] * b.values[j]),
  ],
  einsum: ({ tensor, shape }) => {
    const [b, t, s, d] = shape(4, 4);
    return [
      [tensor([b, t, d]), tensor([b, s, d])],
      (q, k) => tf.einsum("btd,bsd->bts", q, k),
      (q, k) => product(q, k, false, true),
    ];
  },
  transpose: ({ tensor, order }) => {
    const x = tensor();
    const axes = order(x.shape.length);
    const moved = (x) =>
      build(
        axes.map((axis) => x.shape[axis]),
        (index) =>
          at(
            x,
            axes.map((_, axis) => index[axes.indexOf(axis)]),
          ),
      );
    return [[x], (x) => x.transpose(axes), moved];
  },
  expandDims: ({ tensor, between }) => {
    const x = tensor();
    const axis = between(-x.shape.length - 1, x.shape.length);
    const shape = x.shape.toSpliced(axis < 0 ? x.shape.length + 1 + axis : axis, 0, 1);
    return [[x], (x) => x.expandDims(axis), (x) => ({ ...x, shape })];
  },
  squeeze: ({ tensor, shape, axis }) => {
    const drawn = tensor(shape(1));
    const given = axis(drawn);
    const kept = drawn.shape.toSpliced(positive(given, drawn), 1);
    return [[tensor(drawn.shape.with(given, 1))], (x) => x.squeeze([given]), (x) => ({ ...x, shape: kept })];
  },
  concat: ({ tensor, shape, axis }) => {
    const a = tensor(shape(1));
    const given = axis(a);
    const [b, first] = [tensor(a.shape.with(given, shape(1, 1)[0])), a.shape.at(given)];
    const joined = (a, b) =>
      build(a.shape.with(given, first + b.shape.at(given)), (index) =>
        index.at(given) < first ? at(a, index) : at(b, index.with(given, index.at(given) - first)),
      );
    return [[a, b], (a, b) => tf.concat([a, b], given), joined];
  },
  stack: ({ tensor, shape, between }) => {
    const a = tensor(shape(0, 3));
    const given = between(-a.shape.length - 1, a.shape.length);
    const axis = given < 0 ? given + a.shape.length + 1 : given;
    const stacked = (...xs) =>
      build(a.shape.toSpliced(axis, 0, 2), (index) => at(xs[index[axis]], index.toSpliced(axis, 1)));
    return [[a, tensor(a.shape)], (...xs) => tf.stack(xs, given), stacked];
  },
  unstack: ({ tensor, shape, axis, between }) => {
    const drawn = tensor(shape(1));
    const [given, i] = [axis(drawn), between(0, 1)];
    const along = positive(given, drawn);
    const taken = (x) => build(x.shape.toSpliced(along, 1), (index) => at(x, index.toSpliced(along, 0, i)));
    return [[tensor(drawn.shape.with(given, 2))], (x) => tf.unstack(x, given)[i], taken];
  },
  split: ({ tensor, shape, axis, between, flag }) => {
    const drawn = tensor(shape(1, 3));
    const [given, i, parts] = [axis(drawn), between(0, 1), flag() ? 2 : [2, 2]];
    const taken = (x) => part(x, x.shape.map(() => 0).with(given, 2 * i), x.shape.with(given, 2));
    return [[tensor(drawn.shape.with(given, 4))], (x) => tf.split(x, parts, given)[i], taken];
  },
  slice: ({ tensor, shape, between, flag }) => {
    const x = tensor(shape(1));
    const begin = x.shape.map((size) => between(0, Math.max(0, size - 1)));
    const size = x.shape.map((length, axis) => (flag() ? length - begin[axis] : Math.min(length, 1)));
    const given = size.map((length, axis) =>
      begin[axis] + length === x.shape[axis] && flag() ? -1 : length,
    );
    return [[x], (x) => x.slice(begin, given), (x) => part(x, begin, size)];
  },
  stridedSlice: ({ tensor, shape, between }) => {
    const x = tensor(shape(1));
    const strides = x.shape.map(() => between(1, 2));
    const taken = (x) =>
      build(
        x.shape.map((size, axis) => Math.ceil(size / strides[axis])),
        (index) =>
          at(
            x,
            index.map((it, axis) => it * strides[axis]),
          ),
      );
    return [
      [x],
      (it) =>
        tf.stridedSlice(
          it,
          x.shape.map(() => 0),
          x.shape,
          strides,
        ),
      taken,
    ];
  },
  tile: ({ tensor, shape, between }) => {
    const x = tensor(shape(1, 3));
    const times = x.shape.map(() => between(1, 2));
    const tiled = (x) =>
      build(
        x.shape.map((size, axis) => size * times[axis]),
        (index) =>
          at(
            x,
            index.map((it, axis) => it % x.shape[axis]),
          ),
      );
    return [[x], (x) => x.tile(times), tiled];
  },
  broadcastTo: ({ tensor, shape, within }) => {
    // `broadcastTo` never calls a kernel to turn a size of 1 into 0, so no backend can mend that.
    const whole = shape().map((size) => size || 1);
    return [
      [tensor(within(whole))],
      (x) => x.broadcastTo(whole),
      (x) => build(whole, (index) => at(x, index)),
    ];
  },
  reverse: ({ tensor, shape, axis }) => {
    const x = tensor(shape(1));
    const given = axis(x);
    return [[x], (x) => x.reverse(given), (x) => along(x, given, (run) => run.toReversed())];
  },
  pad: ({ tensor, shape, between }) => {
    const x = tensor(shape(1, 3));
    const [widths, value] = [x.shape.map(() => [between(0, 1), between(0, 2)]), between(0, 1)];
    const padded = (x) =>
      build(
        x.shape.map((size, axis) => size + total(widths[axis])),
        (index) => {
          const inside = index.map((it, axis) => it - widths[axis][0]);
          return inside.every((it, axis) => it >= 0 && it < x.shape[axis]) ? at(x, inside) : value;
        },
      );
    return [[x], (x) => x.pad(widths, value), padded];
  },
  gather: ({ tensor, shape, axis, ids }) => {
    const drawn = tensor(shape(1, 3));
    const given = axis(drawn);
    const [along, picks] = [positive(given, drawn), ids(shape(0, 2), 3)];
    const rank = picks.shape.length;
    const taken = (x) =>
      build(x.shape.toSpliced(along, 1, ...picks.shape), (index) =>
        at(x, index.toSpliced(along, rank, at(picks, index.slice(along, along + rank)))),
      );
    return [[tensor(drawn.shape.with(given, 3)), picks], (x, picks) => tf.gather(x, picks, given), taken];
  },
  gatherND: ({ tensor, shape, ids }) => {
    const [rest, picks] = [shape(0, 2), ids([...shape(1, 1), 2], 2)];
    const taken = (x) =>
      build([picks.shape[0], ...rest], ([i, ...index]) =>
        at(x, [at(picks, [i, 0]), at(picks, [i, 1]), ...index]),
      );
    return [[tensor([2, 3, ...rest]), picks], tf.gatherND, taken];
  },
  unsortedSegmentSum: ({ tensor, shape, ids }) => {
    const x = tensor(shape(1, 3));
    const picks = ids(x.shape.slice(0, 1), 2);
    const sums = (x) =>
      along(x, 0, (run) => [0, 1].map((id) => total(run.filter((_, i) => picks.values[i] === id))), 2);
    return [[x, picks], (x, picks) => tf.unsortedSegmentSum(x, picks, 2), sums];
  },
  oneHot: ({ shape, ids, pick }) => {
    const dtype = pick([undefined, "float32", "int32", "bool"]);
    const hot = (x) => build([...x.shape, 3], (index) => at(x, index.slice(0, -1)) === index.at(-1));
    return [[ids(shape(0, 3), 3)], (x) => tf.oneHot(x, 3, 1, 0, dtype), hot];
  },
  bandPart: ({ tensor, shape, flag }) => {
    const isLower = flag();
    const kept = (x) =>
      build(x.shape, (index) =>
        (isLower ? index.at(-1) <= index.at(-2) : index.at(-1) >= index.at(-2)) ? at(x, index) : 0,
      );
    return [[tensor(shape(2))], (x) => tf.linalg.bandPart(x, isLower ? -1 : 0, isLower ? 0 : -1), kept];
  },
  range: ({ between, pick }) => {
    const [start, count, step, dtype] = [
      between(-2, 2),
      between(0, 4),
      pick([1, 2, -1]),
      pick(["float32", "int32"]),
    ];
    return [
      [],
      () => tf.range(start, start + count * step, step, dtype),
      () => build([count], ([i]) => start + i * step),
    ];
  },
  fill: ({ shape, pick }) => {
    const [of, dtype] = [shape(), pick(["float32", "int32", "bool"])];
    return [[], () => tf.fill(of, 1, dtype), () => build(of, () => 1)];
  },
  eye: ({ between }) => {
    const [rows, columns] = [between(1, 3), between(1, 3)];
    return [[], () => tf.eye(rows, columns), () => build([rows, columns], ([i, j]) => i === j)];
  },
};
