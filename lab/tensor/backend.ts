import { messageOf, UsageError, UserError } from "../shared/errors";
import { host } from "../shared/host";
import { registerGradients } from "./gradients";
import { fuseLogSoftmax } from "./intercept";
import { registerPortableKernels } from "./kernels/portable";
import { registerRules } from "./kernels/rules";
import { tf } from "./kernels/tfjs";
import { watchGradientRules } from "./withhold-gradients";

export type BackendName = "native" | "wasm";

export interface Backend {
  name: BackendName;
  device: "CPU" | "GPU";
}

registerGradients();
fuseLogSoftmax();
// Until `useBackend` is called, TensorFlow.js runs on plain JavaScript.
registerPortableKernels("cpu");
registerRules("cpu");
watchGradientRules();

const loaded: Partial<Record<BackendName, Promise<Backend>>> = {};
let current: Backend | undefined;

async function load(name: BackendName): Promise<Backend> {
  if (name === "wasm") {
    await (await import("./wasm")).loadWasm();
    return { name, device: "CPU" };
  }
  try {
    return { name, device: await (await import("./native")).loadNative() };
  } catch (error) {
    throw new UserError(
      `The native backend isn't available: ${messageOf(error).split("\n")[0]}. ` +
        "Run `mtlab setup native`, or use the wasm backend.",
    );
  }
}

/**
 * Chooses where tensors are computed. With no name: the backend already chosen, else the one that
 * MTLAB_BACKEND names, else `native` if it loads, else `wasm`.
 */
export async function useBackend(name?: BackendName): Promise<Backend> {
  const wanted = name ?? current?.name ?? (host.env.MTLAB_BACKEND || undefined);
  if (wanted === undefined) return useBackend("native").catch(() => useBackend("wasm"));
  if (wanted !== "native" && wanted !== "wasm") {
    throw new UsageError(`There is no backend "${wanted}". Choose native or wasm.`);
  }
  current = await (loaded[wanted] ??= load(wanted));
  const registeredAs = wanted === "native" ? "tensorflow" : "wasm";
  if (tf.getBackend() !== registeredAs) await tf.setBackend(registeredAs);
  return current;
}
