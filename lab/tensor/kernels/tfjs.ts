// The one TensorFlow.js of the process.
import * as tf from "@tensorflow/tfjs";

export { tf };
export type Tensor = tf.Tensor;
/** A kernel's inputs, by name. */
export type Tensors = Record<string, Tensor>;

export type Kernel<Inputs = Tensors, Attrs = tf.NamedAttrMap> = (
  inputs: Inputs,
  attrs: Attrs,
) => tf.TensorInfo | tf.TensorInfo[];

/** The backend's kernel of this name as it is now, if it has one. Take it before replacing it. */
export function kernelOf(backend: string, name: string): Kernel<object, object> | undefined {
  const kernelFunc = tf.getKernel(name, backend)?.kernelFunc;
  return kernelFunc && ((inputs, attrs) => kernelFunc({ inputs, attrs, backend: tf.backend() } as never));
}

/** Registers a kernel, in place of the backend's own if it has one. */
export function setKernel<Inputs, Attrs>(
  backendName: string,
  kernelName: string,
  kernel: Kernel<Inputs, Attrs>,
): void {
  const old = tf.getKernel(kernelName, backendName);
  if (old) tf.unregisterKernel(kernelName, backendName);
  tf.registerKernel({
    ...old,
    backendName,
    kernelName,
    kernelFunc: ({ inputs, attrs }) => kernel(inputs as Inputs, attrs as Attrs),
  });
}

/** Takes over a kernel for the inputs that `suits` accepts. Where `kernel` gives nothing, the backend's own runs. */
export function takeOver(backend: string, suits: (x: Tensor) => boolean) {
  return <Attrs>(
    name: string,
    kernel: (inputs: Tensors, attrs: Attrs) => tf.TensorInfo | tf.TensorInfo[] | undefined,
  ): void => {
    const stock = kernelOf(backend, name);
    if (!stock) return;
    setKernel(
      backend,
      name,
      (inputs: Tensors, attrs: Attrs & object) =>
        (Object.values(inputs).every(suits) && kernel(inputs, attrs)) || stock(inputs, attrs),
    );
  };
}

export function lastOf(shape: number[]): number {
  return shape[shape.length - 1];
}

/** `x.reshape(shape)`, without the call when there is nothing to do. */
export function shaped(x: Tensor, shape: number[]): Tensor {
  return tf.util.arraysEqual(x.shape, shape) ? x : x.reshape(shape);
}
