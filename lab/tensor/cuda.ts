// The backend of @tensorflow/tfjs-node-gpu, in which TensorFlow does all the work.
import { host } from "../shared/host";
import { registerPortableKernels } from "./kernels/portable";
import { registerRules } from "./kernels/rules";
import { takeOver, tf } from "./kernels/tfjs";

/** Says what TensorFlow runs on. */
export function loadCuda(): "CPU" | "GPU" {
  const backend = host.cudaBackend(tf) as tf.KernelBackend & { isUsingGpuDevice: boolean };
  tf.registerBackend("tensorflow", () => backend);
  registerPortableKernels("tensorflow");
  // So that a wrong shape gets the same message as on the other backends.
  takeOver("tensorflow", () => true)(
    "Reshape",
    ({ x }, { shape }: tf.ReshapeAttrs) => void tf.util.inferFromImplicitShape(shape, x.size),
  );
  registerRules("tensorflow");
  return backend.isUsingGpuDevice ? "GPU" : "CPU";
}
