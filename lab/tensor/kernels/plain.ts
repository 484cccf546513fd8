// Runs a kernel in TensorFlow.js's plain JavaScript, whatever the backend. It is slow, and takes any dtype and shape.
import type { MathBackendCPU } from "@tensorflow/tfjs-backend-cpu";
import { tf, type Kernel } from "./tfjs";

/** As they are before any rule is laid over them. */
export const PLAIN_KERNELS = new Map(
  tf.getKernelsForBackend("cpu").map((it) => [it.kernelName, it.kernelFunc]),
);

export function inPlainJavaScript(name: string): Kernel {
  const kernelFunc = PLAIN_KERNELS.get(name) as tf.KernelFunc;
  return (inputs, attrs) => {
    // The first write would print advice to install another backend.
    const cpu = Object.assign(tf.findBackend("cpu"), { firstUse: false }) as unknown as MathBackendCPU;
    const copies = Object.entries(inputs)
      .filter(([, x]) => x)
      .map(([key, x]) => [key, cpu.makeTensorInfo(x.shape, x.dtype, x.dataSync())] as const);
    const given = Array.isArray(inputs) ? copies.map(([, copy]) => copy) : Object.fromEntries(copies);
    let results: tf.TensorInfo | tf.TensorInfo[] = [];
    const moved = ({ dataId, shape, dtype }: tf.TensorInfo): tf.TensorInfo => {
      const read = cpu.readSync(dataId);
      const values = dtype === "string" ? read : tf.util.toTypedArray(read as Float32Array, dtype);
      return { dataId: tf.backend().write(values, shape, dtype), shape, dtype };
    };
    try {
      results = kernelFunc({ inputs: given as tf.NamedTensorInfoMap, attrs, backend: cpu });
      return Array.isArray(results) ? results.map(moved) : moved(results);
    } finally {
      for (const { dataId } of [...copies.map(([, copy]) => copy), results].flat()) cpu.disposeData(dataId);
    }
  };
}
