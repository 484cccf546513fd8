// The one TensorFlow.js of the process.
import * as tf from "@tensorflow/tfjs";

export { tf };
export type Tensor = tf.Tensor;
/** A kernel's inputs, by name. */
export type Tensors = Record<string, Tensor>;

/** Registers a kernel, in place of the backend's own if it has one. */
export function setKernel<Inputs, Attrs>(
  backendName: string,
  kernelName: string,
  kernel: (inputs: Inputs, attrs: Attrs) => tf.TensorInfo | tf.TensorInfo[],
): void {
  if (tf.getKernel(kernelName, backendName)) tf.unregisterKernel(kernelName, backendName);
  tf.registerKernel({
    backendName,
    kernelName,
    kernelFunc: ({ inputs, attrs }) => kernel(inputs as Inputs, attrs as Attrs),
  });
}

/** Runs a kernel by name, and records it for the gradient. */
export function runKernel(name: string, inputs: Record<string, Tensor>, attrs: object = {}): Tensor {
  return tf.engine().runKernel<Tensor>(name, inputs, attrs as tf.NamedAttrMap);
}

export function lastOf(shape: number[]): number {
  return shape[shape.length - 1];
}

/** `x.reshape(shape)`, without the call when there is nothing to do. */
export function shaped(x: Tensor, shape: number[]): Tensor {
  return tf.util.arraysEqual(x.shape, shape) ? x : x.reshape(shape);
}
