// The backend of @tensorflow/tfjs-node-gpu, in which TensorFlow does all the work.
import { host } from "../shared/host";
import { registerPortableKernels } from "./kernels/portable";
import { registerRules } from "./kernels/rules";
import { tf } from "./kernels/tfjs";

/** Says what TensorFlow runs on. */
export function loadCuda(): "CPU" | "GPU" {
  const backend = host.cudaBackend(tf) as tf.KernelBackend & { isUsingGpuDevice: boolean };
  tf.registerBackend("tensorflow", () => backend);
  registerPortableKernels("tensorflow");
  registerRules("tensorflow");
  return backend.isUsingGpuDevice ? "GPU" : "CPU";
}
