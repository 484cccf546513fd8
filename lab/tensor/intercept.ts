// Hooks into TensorFlow.js's kernel calls. However an answer is written, its arithmetic arrives here as kernels.
import { tf, type Tensor } from "./kernels/tfjs";

export interface KernelCall {
  name: string;
  inputs: Record<string, Tensor | undefined>;
}

/** Gives the result of a kernel. `run` computes the usual one, with other attributes if it is given any. */
export type Interceptor = (call: KernelCall, run: (attributes?: object) => Tensor) => Tensor;

const interceptors = new Set<Interceptor>();
let isInstalled = false;

function install(): void {
  const engine = tf.engine();
  const runKernel = engine.runKernel.bind(engine);
  let isBusy = false;
  engine.runKernel = ((name: string, inputs: tf.NamedTensorMap, attributes?: tf.NamedAttrMap) => {
    // Calls from inside a kernel or an interceptor are not intercepted.
    if (isBusy || interceptors.size === 0) return runKernel(name, inputs, attributes);
    let run = (changes?: object): Tensor =>
      runKernel<Tensor>(name, inputs, changes ? { ...attributes, ...changes } : attributes);
    for (const interceptor of interceptors) run = interceptor.bind(undefined, { name, inputs }, run);
    isBusy = true;
    try {
      return run();
    } finally {
      isBusy = false;
    }
  }) as typeof engine.runKernel;
  isInstalled = true;
}

/** Passes every kernel through `interceptor`, until the function that this gives is called. */
export function intercept(interceptor: Interceptor): () => void {
  if (!isInstalled) install();
  interceptors.add(interceptor);
  return () => void interceptors.delete(interceptor);
}

/** `tf.logSoftmax` makes five passes under a gradient of its own, and never asks for the backend's kernel. Now it does. */
export function fuseLogSoftmax(): void {
  const engine = tf.engine();
  const customGrad = engine.customGrad.bind(engine);
  engine.customGrad = ((compute: Parameters<typeof customGrad>[0]) => {
    const usual = customGrad(compute);
    if (engine.state.activeScope?.name !== "logSoftmax__op" || !tf.getKernel(tf.LogSoftmax, tf.getBackend()))
      return usual;
    return (logits: Tensor) =>
      logits.dtype === "float32" && logits.rank > 0 && logits.size > 0
        ? engine.runKernel(tf.LogSoftmax, { logits }, { axis: -1 })
        : usual(logits);
  }) as typeof engine.customGrad;
}

/** Runs `work` with `change` applied to the result of each softmax. */
export function withEachSoftmax<T>(change: (weights: Tensor) => Tensor, work: () => T): T {
  const stop = intercept(({ name }, run) => (name === tf.Softmax ? change(run()) : run()));
  try {
    return work();
  } finally {
    stop();
  }
}

const changes = new WeakMap<Tensor, (sum: Tensor) => Tensor>();
const ADDS = new Set(["MatrixProduct", tf.Add, tf.AddN, tf._FusedMatMul]);
const RESHAPES = new Set([tf.Reshape, tf.ExpandDims, tf.Tile, tf.Identity, tf.Cast]);

const followBiases: Interceptor = ({ name, inputs }, run) => {
  if (!ADDS.has(name) && !RESHAPES.has(name)) return run();
  const bias = Object.values(inputs).find((input) => input && changes.has(input));
  const change = bias && changes.get(bias);
  if (!change) return run();
  if (RESHAPES.has(name)) {
    const reshaped = run();
    changes.set(reshaped, change);
    return reshaped;
  }
  return tf.tidy(() => {
    const sum = run(name === tf._FusedMatMul ? { activation: "linear" } : undefined);
    return sum.rank > 1 ? change(sum) : sum; // a sum of vectors is an optimizer's update
  });
};

/** From now on, a projection that adds this bias gives `change` of its result, however the sum is spelled. */
export function afterBias(bias: Tensor, change: (sum: Tensor) => Tensor): void {
  changes.set(bias, change);
  intercept(followBiases);
}
