// What every backend must agree on. Left to themselves, they read bools as floats, round fractions away, write outside
// their results, or throw. Plain float32 numbers go straight to the backend's kernel. Other inputs are first brought
// into a form that it is known to handle. tests/tensor/differential.test.ts holds all of them to one reference.
import { runKernel } from "./engine";
import { inPlainJavaScript, PLAIN_KERNELS } from "./plain";
import { composite } from "./portable";
import { kernelOf, setKernel, tf, type Kernel, type Tensor, type Tensors } from "./tfjs";

type Attrs = tf.NamedAttrMap;
export type Condition = (inputs: Tensor[], attrs: Attrs) => boolean;

/** Their results are fractions, so whole numbers and bools count as floats. */
const FRACTIONS = `Exp Expm1 Log Log1p Sqrt Rsqrt Reciprocal Sin Cos Tanh Sigmoid Erf Elu LeakyRelu Softplus Softmax Mean
  RealDiv IsNan IsInf IsFinite`;
/** They count bools as 0 and 1, and give bools. */
const OF_BOOLS =
  "Multiply Maximum Minimum Max Min Abs Square Sign Round Relu Relu6 Select TopK PadV2 Reverse GatherNd";
/** They count bools as 0 and 1, and give what they give for whole numbers. */
const COUNTS = `Add AddN Sub Neg Pow Mod FloorDiv SquaredDifference Einsum Sum Prod Cumsum Cumprod ArgMax ArgMin ClipByValue
  UnsortedSegmentSum BatchMatMul Less LessEqual Greater GreaterEqual`;
const OF_NOTHING = { Sum: 0, Mean: NaN, Prod: 1, Max: -Infinity, Min: Infinity, All: 1, Any: 0 };

export const isWhole = (x: Tensor): boolean => x.dtype !== "float32";
export const hasWhole: Condition = (inputs) => inputs.some(isWhole);
const isEmpty: Condition = (inputs) => inputs.some((x) => x.size === 0 && x.dtype !== "string");
export const hasNaN: Condition = (inputs) => inputs.some((x) => x.dataSync().includes(NaN));
const byZero: Condition = ([, b]) => isWhole(b) && b.dataSync().includes(0);

const repeatsAxis: Condition = ([x], { perm }) => new Set(perm as number[]).size < x.rank;

const REFUSALS: [kernels: string, Condition, why: string][] = [
  ["Transpose", repeatsAxis, "transpose takes every axis once, and this list names one twice."],
  ["FloorDiv Mod", byZero, "Whole numbers can't be divided by 0. Floats can, and give Infinity or NaN."],
  [
    "Pow",
    ([, b]) => isWhole(b) && b.dataSync().some((it) => it < 0),
    "A negative power is a fraction: use toFloat().",
  ],
  [
    "ArgMax ArgMin",
    ([x], { axis }) => x.shape.at(axis as number) === 0,
    "That axis has no numbers to choose from.",
  ],
];

const rulesOf = new WeakMap<object, [Condition, Kernel][]>();

/** Where the condition holds, what `make` gives for a kernel's name takes its place. A later rule comes first. */
export function rule(
  backend: string,
  kernels: string,
  applies: Condition,
  make: (name: string) => Kernel,
): void {
  for (const name of kernels.split(/\s+/)) {
    if (!rulesOf.has(tf.getKernel(name, backend))) {
      const usual = kernelOf(backend, name) ?? inPlainJavaScript(name);
      const rules: [Condition, Kernel][] = [];
      setKernel(backend, name, (inputs: Tensors, attrs: Attrs) => {
        const given = Object.values(inputs).filter(Boolean);
        for (const [holds, instead] of rules) if (holds(given, attrs)) return instead(inputs, attrs);
        return usual(inputs, attrs);
      });
      rulesOf.set(tf.getKernel(name, backend), rules);
    }
    rulesOf.get(tf.getKernel(name, backend))?.unshift([applies, make(name)]);
  }
}

/** Runs a kernel with its numbers cast to `dtype`. A condition or an index is no number. */
function runAs(dtype: tf.DataType, name: string, inputs: Tensors, attrs: Attrs): Tensor {
  const cast = (Array.isArray(inputs) ? [] : {}) as Tensors;
  for (const [key, x] of Object.entries(inputs))
    cast[key] = /condition|indices|Ids/.test(key) ? x : x.cast(dtype);
  return runKernel(name, cast, attrs);
}

function agreeOnDtypes(backend: string): void {
  const numbersOf = (inputs: Tensor[]): Tensor[] => (inputs.length === 3 ? inputs.slice(1) : inputs);
  const hasBool: Condition = (inputs) => numbersOf(inputs)[0].dtype === "bool";
  rule(backend, FRACTIONS, hasWhole, (name) =>
    composite((inputs, attrs) => runAs("float32", name, inputs, attrs)),
  );
  rule(backend, COUNTS, hasBool, (name) => composite((inputs, attrs) => runAs("int32", name, inputs, attrs)));
  rule(backend, OF_BOOLS, hasBool, (name) =>
    composite((inputs, attrs) => {
      const [result, indices] = [runAs("int32", name, inputs, attrs)].flat();
      return indices ? [result.toBool(), indices] : result.toBool();
    }),
  );
  const differ = (inputs: Tensor[]): boolean => inputs.some((x) => x.dtype !== inputs[0].dtype);
  const asWidest = (name: string): Kernel =>
    composite((inputs, attrs) =>
      runAs(Object.values(inputs).every(isWhole) ? "int32" : "float32", name, inputs, attrs),
    );
  rule(backend, "Concat Pack Einsum", differ, asWidest);
  rule(backend, "Select", (inputs) => differ(inputs.slice(1)), asWidest);
  rule(
    backend,
    "FloorDiv",
    (inputs, attrs) => !hasWhole(inputs, attrs),
    () => composite(({ a, b }) => a.div(b).floor()),
  );
}

function agreeOnEdges(backend: string): void {
  rule(backend, Object.keys(OF_NOTHING).join(" "), isEmpty, (name) =>
    composite(({ x }, { axis, reductionIndices, keepDims }) => {
      const axes = tf.util.parseAxisParam((axis ?? reductionIndices) as number[], x.shape);
      const shape = x.shape.flatMap((size, i) => (!axes.includes(i) ? size : keepDims ? 1 : []));
      return tf.fill(shape, OF_NOTHING[name as "Sum"], x.dtype);
    }),
  );
  rule(
    backend,
    backend === "tensorflow" ? "Cumsum Cumprod GatherV2" : "Cumsum Cumprod",
    ([x], { axis }) => !Object.hasOwn(x.shape, axis as number),
    (name) =>
      composite((inputs, attrs) => {
        const [axis] = tf.util.parseAxisParam(attrs.axis as number, inputs.x.shape);
        return runKernel(name, inputs, { ...attrs, axis });
      }),
  );
  rule(
    backend,
    "Sign",
    (inputs, attrs) => backend !== "webgpu" && hasNaN(inputs, attrs),
    () => composite(({ x }) => tf.where(x.isNaN(), x, x.greater(0).sub(x.less(0)))),
  );
}

/** Stock products go wrong where the leading axes of the two sides differ. Our loops, which take only floats, don't. */
function mendBroadcastProducts(backend: string): void {
  const batchOf = (x: Tensor): number[] => x.shape.slice(0, -2);
  rule(
    backend,
    "BatchMatMul",
    ([a, b]) =>
      `${batchOf(a)}` !== `${batchOf(b)}` && a.rank > 2 && b.rank > 2 && (backend !== "native" || isWhole(a)),
    (name) =>
      composite(({ a, b }, attrs) => {
        const batch = tf.backend_util.assertAndGetBroadcastShape(batchOf(a), batchOf(b));
        const whole = (x: Tensor): Tensor => x.add(tf.zeros([...batch, 1, 1], x.dtype));
        return runKernel(name, { a: whole(a), b: whole(b) }, attrs);
      }),
  );
}

function mendCpu(): void {
  rule(
    "cpu",
    "UnsortedSegmentSum",
    (inputs, attrs) => !isEmpty(inputs, attrs),
    () =>
      composite(({ x, segmentIds }, { numSegments }) =>
        tf.scatterND(segmentIds.expandDims(-1), x, [
          numSegments as number,
          ...x.shape.slice(segmentIds.rank),
        ]),
      ),
  );
}

/** Call it once a backend has all its other kernels, and its own rules. */
export function registerRules(backend: string): void {
  const computing = [...PLAIN_KERNELS.keys()].filter((name) => !/^(Reshape|Identity|ExpandDims)$/.test(name));
  if (["cpu", "native", "webgpu"].includes(backend)) mendBroadcastProducts(backend);
  if (backend === "cpu") mendCpu();
  else rule(backend, computing.join(" "), isEmpty, inPlainJavaScript);
  agreeOnEdges(backend);
  agreeOnDtypes(backend);
  for (const [kernels, isRefused, why] of REFUSALS) {
    rule(backend, kernels, isRefused, () => () => {
      throw new Error(why);
    });
  }
}
