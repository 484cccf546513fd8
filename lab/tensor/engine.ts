// The one file that reaches into TensorFlow.js's engine, whose state is no part of its public interface.
import { tf, type Tensor, type Tensors } from "./kernels/tfjs";

const engine: ReturnType<typeof tf.engine> = tf.engine();

/** Runs a kernel by name, and records it for the gradient. */
export function runKernel(name: string, inputs: Tensors, attrs: object = {}): Tensor {
  return engine.runKernel<Tensor>(name, inputs, attrs as tf.NamedAttrMap);
}

// A step is thousands of operations, so the engine's own bookkeeping counts. The next four parts do it with less work.

/** A WeakMap that keeps each value on its key. That is several times faster, and spares the garbage collector. */
function fieldMap<Value>(): WeakMap<object, Value> {
  const field = Symbol();
  type Key = { [field]?: Value };
  return {
    get: (key: Key) => key[field],
    has: (key: Key) => key[field] !== undefined,
    set: (key: Key, value: Value) => (key[field] = value),
    delete: (key: Key) => (key[field] = undefined),
  } as unknown as WeakMap<object, Value>;
}

// A program may have made tensors before it imported the kit.
if (engine.state.numDataBuffers === 0) engine.state.tensorInfo = fieldMap();

/** Where a backend keeps its tensors' data. It fetches those that were made on another backend. */
export const storageFor = <Data>(backend: tf.KernelBackend): tf.DataStorage<Data> =>
  Object.assign(new tf.DataStorage<Data>(backend, engine), { data: fieldMap() } as object);

// What is saved for the backward pass is a second name for the same numbers. Only a gradient of a gradient needs more.
const cloneOnTape = engine["clone"].bind(engine);
engine["clone"] = (x: Tensor): Tensor => {
  if (engine.state.gradientDepth > 1) return cloneOnTape(x);
  engine.state.tensorInfo.get(x.dataId)?.backend.incRef(x.dataId);
  return engine.makeTensorFromTensorInfo(x);
};

// Every operation has a scope, from which nearly always one tensor comes out.
const endAnyScope = engine.endScope.bind(engine);
engine.endScope = (result) => {
  if (!(result as Tensor | undefined)?.dataId) return endAnyScope(result);
  const { state } = engine;
  const output = result as Tensor;
  const { track, id } = state.activeScope;
  for (const tensor of track) if (!tensor.kept && tensor !== output) tensor.dispose();
  state.scopeStack.pop();
  state.activeScope = state.scopeStack[state.scopeStack.length - 1] ?? (null as never);
  if (!output.kept && output.scopeId === id) engine["track"](output);
};

const runAnyKernel = engine.runKernel.bind(engine);

function runUsualKernel(name: string, inputs: Tensors, attrs?: tf.NamedAttrMap): Tensor {
  const { state, backend, backendName } = engine;
  const kernel = tf.getKernel(name, backendName);
  if (!kernel || state.profiling || engine.ENV.getBool("DEBUG"))
    return runAnyKernel<Tensor>(name, inputs, attrs);
  const isTapeOn = state.gradientDepth > 0 && state.kernelDepth === 0;
  const asTensor = (info: tf.TensorInfo): Tensor =>
    ("rank" in info ? info : engine.makeTensorFromTensorInfo(info)) as Tensor;
  state.kernelDepth++;
  try {
    const given = kernel.kernelFunc({ inputs, attrs, backend });
    const result = Array.isArray(given) ? given.map(asTensor) : asTensor(given);
    if (isTapeOn) {
      const outputs = Array.isArray(result) ? result : [result];
      const saved = engine["saveTensorsForBackwardMode"](
        engine["getTensorsForGradient"](name, inputs, outputs),
      );
      engine["addTapeNode"](name, inputs, outputs, null, saved, attrs);
    }
    return result as Tensor;
  } finally {
    state.kernelDepth--;
  }
}

/** Like `tf.tidy`, but it can span an `await`. The function that this gives frees every tensor made since. */
export function startScope(): () => void {
  engine.startScope();
  return () => engine.endScope();
}

// However an answer is written, its arithmetic arrives at the engine as kernels, so this is the place to watch it.

/** Gives the result of a kernel. `run` computes the usual one. */
export type Interceptor = (call: { name: string; inputs: Partial<Tensors> }, run: () => Tensor) => Tensor;

// They belong to the engine, since a process may load this file twice: from its source and compiled.
const interceptors = ((engine as { interceptors?: Set<Interceptor> }).interceptors ??= new Set());
let isIntercepting = false;

engine.runKernel = ((name: string, inputs: Tensors, attrs?: tf.NamedAttrMap) => {
  // Calls from inside a kernel or an interceptor are not intercepted.
  if (isIntercepting || interceptors.size === 0) return runUsualKernel(name, inputs, attrs);
  let run = (): Tensor => runUsualKernel(name, inputs, attrs);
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

/** Whatever would start a tape calls `refuse`, until the function that this gives is called. */
export function insteadOfTapes(refuse: () => never): () => void {
  Object.defineProperty(engine.state, "gradientDepth", { get: () => 0, set: refuse });
  return () => void Object.defineProperty(engine.state, "gradientDepth", { value: 0, writable: true });
}

/** The backward rule of every kernel that has one. */
export function gradientRules(): Iterable<tf.GradConfig> {
  const { _tfGlobals } = tf.env().global as { _tfGlobals: Map<string, Map<string, tf.GradConfig>> };
  return _tfGlobals.get("gradRegistry")?.values() ?? [];
}
