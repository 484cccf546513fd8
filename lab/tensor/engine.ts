// The one file that reaches into TensorFlow.js's engine, whose state is no part of its public interface.
import { tf, type Tensor, type Tensors } from "./kernels/tfjs";

const engine = tf.engine();

/** Runs a kernel by name, and records it for the gradient. */
export function runKernel(name: string, inputs: Tensors, attrs: object = {}): Tensor {
  return engine.runKernel<Tensor>(name, inputs, attrs as tf.NamedAttrMap);
}

/** Where a backend keeps its tensors' data. It fetches those that were made on another backend. */
export const storageFor = <Data>(backend: tf.KernelBackend): tf.DataStorage<Data> =>
  new tf.DataStorage(backend, engine);

/** Like `tf.tidy`, but it can span an `await`. The function that this gives frees every tensor made since. */
export function startScope(): () => void {
  engine.startScope();
  return () => engine.endScope();
}

// However an answer is written, its arithmetic arrives at the engine as kernels, so this is the place to watch it.

/** Gives the result of a kernel. `run` computes the usual one. */
export type Interceptor = (call: { name: string; inputs: Partial<Tensors> }, run: () => Tensor) => Tensor;

const interceptors = new Set<Interceptor>();
const runUsualKernel = engine.runKernel.bind(engine);
let isIntercepting = false;

engine.runKernel = ((name: string, inputs: Tensors, attrs?: tf.NamedAttrMap) => {
  // Calls from inside a kernel or an interceptor are not intercepted.
  if (isIntercepting || interceptors.size === 0) return runUsualKernel(name, inputs, attrs);
  let run = (): Tensor => runUsualKernel<Tensor>(name, inputs, attrs);
  for (const interceptor of interceptors) run = interceptor.bind(undefined, { name, inputs }, run);
  isIntercepting = true;
  try {
    return run();
  } finally {
    isIntercepting = false;
  }
}) as typeof engine.runKernel;

/** Passes every kernel through `interceptor`, until the function that this gives is called. */
export function intercept(interceptor: Interceptor): () => void {
  interceptors.add(interceptor);
  return () => void interceptors.delete(interceptor);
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

/** Shows `inspect` each new tensor before the engine takes it in, until the function that this gives is called. */
export function inspectNewTensors(inspect: (tensor: Tensor) => void): () => void {
  const { trackTensor } = engine;
  engine.trackTensor = (tensor: Tensor, owner) => (inspect(tensor), trackTensor.call(engine, tensor, owner));
  return () => void (engine.trackTensor = trackTensor);
}

/** TensorFlow.js refuses a variable's name that it has seen, so a cell that makes one could run only once. */
export function allowRepeatedNames(): void {
  const makeVariable = engine.makeVariable.bind(engine);
  engine.makeVariable = (value, trainable, name, dtype) => {
    if (name) delete engine.registeredVariables[name];
    return makeVariable(value, trainable, name, dtype);
  };
}

// `tf.logSoftmax` makes five passes under a gradient of its own, and never asks for the backend's kernel. Now it does.
const customGrad = engine.customGrad.bind(engine);
engine.customGrad = ((compute: Parameters<typeof customGrad>[0]) => {
  const usual = customGrad(compute);
  if (engine.state.activeScope?.name !== "logSoftmax__op" || !tf.getKernel(tf.LogSoftmax, tf.getBackend()))
    return usual;
  return (logits: Tensor) =>
    logits.dtype === "float32" && logits.rank > 0 && logits.size > 0
      ? runKernel(tf.LogSoftmax, { logits }, { axis: -1 })
      : usual(logits);
}) as typeof engine.customGrad;

/** The operations that have run, in order, each with its inputs, its outputs and what its gradient needs. */
export type Tape = NonNullable<typeof engine.state.activeTape>;

/** Runs `compute`, and adds each of its operations to `tape`. The caller must free the tensors that those have saved. */
export function recordOn<T>(tape: Tape, compute: () => T): T {
  engine.state.activeTape = tape;
  engine.state.gradientDepth++;
  try {
    return compute();
  } finally {
    engine.state.gradientDepth--;
    engine.state.activeTape = [];
  }
}

/** When an error breaks off a gradient, TensorFlow.js keeps for ever what it had saved for the backward pass. */
export function freeBrokenTape(): void {
  const { gradientDepth, activeTape = [] } = engine.state;
  if (gradientDepth === 0) for (const node of activeTape?.splice(0) ?? []) tf.dispose(node.saved);
}
