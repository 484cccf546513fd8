// Runs seeded cases of one operation on several backends, and lists where they depart from the reference or each other.
import { seededRandom } from "../../lab/shared/random";
import { tf } from "../../lab/tensor";
import { drawing, OPERATIONS } from "./reference";

const STEP = 1e-6;

const isNear = (got, wanted, tolerance) =>
  Object.is(got, wanted) ||
  got === Math.fround(wanted) ||
  Math.abs(got - wanted) <= tolerance * (1 + Math.abs(wanted));

async function mismatch(tensor, expected, tolerance) {
  if (`${tensor.shape}` !== `${expected.shape}`) return `shape [${tensor.shape}] for [${expected.shape}]`;
  const values = await tensor.data();
  // A whole number can't be infinite, or as large as it likes.
  const canHold = (it) => tensor.dtype === "float32" || Math.abs(it) < 2 ** 24;
  const at = expected.values.findIndex(
    (it, i) => it !== undefined && canHold(it) && !isNear(values[i], it, tolerance),
  );
  return at < 0 ? undefined : `${tensor.dtype} ${values[at]} for ${expected.values[at]}`;
}

/** Each output counts with another weight, so that a gradient that is merely transposed shows. */
const weightAt = (i) => Math.sin(1 + i);

/** The slopes by finite differences. There is none at a kink, or where the numbers are too large for float32. */
function slopes(expected, inputs, which) {
  const { shape, values } = inputs[which];
  const lossAt = (i, step) =>
    expected(...inputs.with(which, { shape, values: values.with(i, values[i] + step) })).values.reduce(
      (sum, it, k) => sum + it * weightAt(k),
      0,
    );
  const slopeAt = (_, i) => {
    const [below, here, above] = [-STEP, 0, STEP].map((step) => lossAt(i, step));
    const slope = (above - below) / (2 * STEP);
    return Math.abs(here) < 1e4 && Math.abs(above + below - 2 * here) < 1e-3 * STEP && Math.abs(slope) < 1e3
      ? slope
      : undefined;
  };
  return { shape, values: values.map(slopeAt) };
}

/** Gives the result's dtype, or the error. What is wrong is passed to `report`. */
async function attempt(work, expected, tolerance, report) {
  const before = tf.memory().numTensors;
  try {
    const result = tf.tidy(() => work().clone());
    const wrong = await mismatch(result, expected(), tolerance);
    if (wrong) report("is wrong", wrong);
    result.dispose();
    if (tf.memory().numTensors > before) report("leaks", "");
    return result.dtype;
  } catch (error) {
    if (
      /TF_Status|undefined|null|memory|not registered|not yet|is not a function|Abort/i.test(
        `${error.message}`,
      )
    )
      report("throws unclearly", `${error.message}`.replace(/\s+/g, " "));
    return `throws ${`${error.message}`.replace(/\s+/g, " ")}`;
  }
}

async function runCase([inputs, call, expected], gradients, report) {
  const tensors = inputs.map(({ values, shape, dtype }) => tf.tensor(values, shape, dtype));
  const outcomes = [
    await attempt(
      () => call(...tensors),
      () => expected(...inputs),
      1e-4,
      report,
    ),
  ];
  const spoilt = await Promise.all(tensors.map((it, i) => it.isDisposed || mismatch(it, inputs[i], 0)));
  if (spoilt.some(Boolean)) report("spoils its input", "");
  else if (outcomes[0] === "float32") {
    for (const [which, wanted] of gradients) {
      const loss = (x) => {
        const result = call(...tensors.with(which, x));
        const weights = tf.tensor(
          Float32Array.from({ length: result.size }, (_, i) => weightAt(i)),
          result.shape,
        );
        return result.mul(weights).sum().add(x.sum().mul(0));
      };
      const work = () => tf.grad(loss)(tensors[which]);
      outcomes.push(
        await attempt(
          work,
          () => wanted,
          2e-3,
          (what, detail) => report(`in its gradient ${what}`, detail),
        ),
      );
    }
  }
  tf.dispose(tensors);
  return outcomes;
}

const isFinite = ([inputs, , expected]) =>
  [...inputs, expected(...inputs)].every(({ values }) => values.every(Number.isFinite));

/** Gives `[what, example]` for each fault. */
export async function faultsOf(name, count, backends, { finiteOnly = false } = {}) {
  const cases = Array.from({ length: count }, (_, seed) =>
    OPERATIONS[name](drawing(seededRandom(name, seed))),
  ).filter((drawn) => !finiteOnly || isFinite(drawn));
  const gradients = cases.map(([inputs, , expected]) => {
    const isSmooth = isFinite([inputs, undefined, expected]);
    return inputs.flatMap(({ dtype }, i) =>
      isSmooth && dtype === "float32" ? [[i, slopes(expected, inputs, i)]] : [],
    );
  });
  const [faults, first] = [[], []];
  for (const backend of backends) {
    await tf.setBackend(backend);
    for (const [seed, drawn] of cases.entries()) {
      const given = drawn[0].map(({ dtype, shape }) => `${dtype} [${shape}]`).join(", ");
      const report = (what, detail) =>
        faults.push([`${backend} ${what}`, `seed ${seed}, ${given}: ${detail}`]);
      const outcomes = await runCase(drawn, gradients[seed], report);
      first[seed] ??= outcomes;
      // A GPU leaves these to the CPU, and says so.
      const isForCpu =
        /^(cumsum|cumprod|topk)$/.test(name) || drawn[0].some(({ values }) => values.length === 0);
      if (isForCpu && outcomes.some((it) => it.includes("numbers are on the GPU"))) continue;
      const at = outcomes.findIndex((it, i) => it.split(" ")[0] !== first[seed][i]?.split(" ")[0]);
      if (at >= 0)
        report(`differs from ${backends[0]}`, `${outcomes[at].slice(0, 60)}, not ${first[seed][at]}`);
      const isPlain =
        drawn[0].every(({ dtype, values }) => dtype !== "bool" && values.length > 0) &&
        new Set(drawn[0].map((it) => it.dtype)).size === 1 &&
        drawn[0][0].dtype === "float32";
      const refusal = outcomes.find(
        (it) => it.startsWith("throws") && !/must be bool|not found for Cumprod/.test(it),
      );
      if (isPlain && refusal) report("refuses plain numbers", refusal);
    }
  }
  return faults;
}
