import { messageOf, UsageError, UserError } from "../shared/errors";
import { host } from "../shared/host";
import { registerGradients } from "./gradients";
import { registerPortableKernels } from "./kernels/portable";
import { registerRules } from "./kernels/rules";
import { tf } from "./kernels/tfjs";
import { watchGradientRules } from "./withhold-gradients";

export type BackendName = "native" | "wasm" | "gpu" | "cuda";

export interface Backend {
  name: Exclude<BackendName, "gpu">;
  device: "CPU" | "GPU";
  /** `gpu` was asked for. It makes the steps of training, and the backend `name` does all else. */
  trainsOnGpu?: boolean;
}

registerGradients();
// Until `useBackend` is called, TensorFlow.js runs on plain JavaScript.
registerPortableKernels("cpu");
registerRules("cpu");
watchGradientRules();

const loaded: Partial<Record<BackendName, Promise<Backend>>> = {};
let current: Backend | undefined;

/** The name that chooses this backend again. */
const askedFor = ({ name, trainsOnGpu }: Backend): BackendName => (trainsOnGpu ? "gpu" : name);

async function load(name: Backend["name"]): Promise<Backend> {
  if (name === "wasm") {
    await (await import("./wasm")).loadWasm();
    return { name, device: "CPU" };
  }
  try {
    if (name === "cuda") return { name, device: (await import("./cuda")).loadCuda() };
    (await import("./native")).loadNative();
    return { name, device: "CPU" };
  } catch (error) {
    throw new UserError(
      `The ${name} backend isn't available: ${messageOf(error).split("\n")[0].replace(/\.$/, "")}. ` +
        `Run \`mtlab setup native${name === "cuda" ? " --cuda" : ""}\`, or use the wasm backend.`,
    );
  }
}

/** The backend that is in use if that is one of our two for the CPU, else `native` if it loads, else `wasm`. */
export function useCpu(): Promise<Backend> {
  if (current && current.name !== "cuda") return useBackend(current.name);
  return useBackend("native").catch(() => useBackend("wasm"));
}

/**
 * Chooses where tensors are computed. With no name: the backend already chosen, else the one that
 * MTLAB_BACKEND names, else `native` if it loads, else `wasm`.
 */
export async function useBackend(name?: BackendName): Promise<Backend> {
  const wanted = name ?? (current && askedFor(current)) ?? (host.env.MTLAB_BACKEND || undefined);
  if (wanted === undefined) return useCpu();
  if (wanted === "gpu") return (current = { ...(await useCpu()), trainsOnGpu: true });
  if (wanted !== "native" && wanted !== "wasm" && wanted !== "cuda") {
    throw new UsageError(`There is no backend "${wanted}". Choose native, wasm, gpu or cuda.`);
  }
  current = await (loaded[wanted] ??= load(wanted));
  const registeredAs = wanted === "cuda" ? "tensorflow" : wanted;
  if (tf.getBackend() !== registeredAs) await tf.setBackend(registeredAs);
  return current;
}

/** Runs `work` on the backend that `choose` picks, and then goes back to the one before. */
export async function withBackend<T>(choose: () => Promise<Backend>, work: () => Promise<T>): Promise<T> {
  const before = await useBackend();
  try {
    await choose();
    return await work();
  } finally {
    await useBackend(askedFor(before));
  }
}
