// The native backend. On a CPU our loops do most of the work, and on a GPU TensorFlow does all of it.
import { host } from "../../shared/host";
import { registerPortableKernels } from "../kernels/portable";
import { registerRules } from "../kernels/rules";
import { tf } from "../kernels/tfjs";
import { registerLoopKernels } from "../loops";
import type { NativeBackend } from "./calls";
import { registerDirectKernels } from "./direct-kernels";
import { nativeMachine } from "./machine";
import { registerSmallKernels } from "./small-kernels";

/** Makes `native` the backend, and says what it runs on. */
export async function loadNative(): Promise<"CPU" | "GPU"> {
  const backend = host.nativeBackend(tf) as NativeBackend;
  tf.registerBackend("tensorflow", () => backend);
  await tf.setBackend("tensorflow");
  registerPortableKernels("tensorflow");
  const loops = backend.isUsingGpuDevice ? undefined : host.nativeLoops();
  if (loops) {
    const machine = nativeMachine(backend, loops);
    registerLoopKernels(machine);
    registerSmallKernels(machine);
  } else registerDirectKernels(backend);
  registerRules("tensorflow");
  return backend.isUsingGpuDevice ? "GPU" : "CPU";
}
