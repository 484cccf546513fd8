// Opens a GPU through WebGPU. It is never the backend for long: `Gpu.run` makes it that for one piece of work.
import { messageOf, UserError } from "../../shared/errors";
import { host } from "../../shared/host";
import { registerPortableKernels } from "../kernels/portable";
import { registerRules } from "../kernels/rules";
import { tf } from "../kernels/tfjs";
import type { GpuBackend } from "./backend";
import { TooLarge } from "./errors";
import { registerGpuRules } from "./rules";

export interface Gpu {
  name: string;
  backend: GpuBackend;
  /** A GPU reports its faults late, and computes nonsense meanwhile. So a result is given only once none has come. */
  run<T>(work: () => Promise<T>): Promise<T>;
}

const FAULTS = ["out-of-memory", "validation", "internal"] as const;
const SMALLER = "Lower --tokens-per-batch and raise --gradient-accumulation-steps, or choose a smaller model";

let opened: Promise<Gpu> | undefined;

async function findAdapter(): Promise<GPUAdapter> {
  const adapter = await (host.webGpu() as GPU | undefined)?.requestAdapter({
    powerPreference: "high-performance",
  });
  if (adapter) return adapter;
  throw new UserError(
    "WebGPU finds no GPU here. It needs a current graphics driver (on Linux, one with Vulkan), and a page needs a " +
      "browser that has WebGPU. Without the gpu backend, all runs on the CPU.",
  );
}

async function open(): Promise<Gpu> {
  const adapter = await findAdapter();
  const { info, limits } = adapter as GPUAdapter & { info: GPUAdapterInfo & { isFallbackAdapter: boolean } };
  const name = info.description || `${info.vendor} ${info.architecture}`.trim() || "a GPU";
  if (info.isFallbackAdapter)
    console.error(
      `Warning: ${name} is software that imitates a GPU, and is far slower than the CPU's backends.`,
    );
  const wanted = [
    "maxBufferSize",
    "maxStorageBufferBindingSize",
    "maxComputeWorkgroupStorageSize",
    "maxComputeWorkgroupSizeX",
    "maxComputeInvocationsPerWorkgroup",
    "maxStorageBuffersPerShaderStage",
  ] as const;
  const device = await adapter.requestDevice({
    requiredLimits: Object.fromEntries(wanted.map((key) => [key, limits[key]])),
  });

  const backend = new (await import("./backend")).GpuBackend(device, info);
  if (tf.findBackendFactory("webgpu")) tf.removeBackend("webgpu");
  tf.registerBackend("webgpu", () => backend, 0);
  if (!tf.getKernel("MatrixProduct", "webgpu")) {
    registerPortableKernels("webgpu");
    (await import("./kernels")).registerGpuKernels();
    registerGpuRules();
    registerRules("webgpu");
  }

  /** After a fault no tensor on the device can be trusted, so it is given up. The next run opens it anew. */
  let failure: UserError | undefined;
  function fail(what: string, cure = "Try again, or train on another backend"): void {
    if (failure) return;
    failure = new UserError(`${what}\nCheckpoints and the best model so far are untouched. ${cure}.`);
    opened = undefined;
    device.destroy();
  }
  void device.lost.then(({ message }) => fail(`The GPU was lost: ${message}`));

  async function run<T>(work: () => Promise<T>): Promise<T> {
    if (failure) throw failure;
    const before = tf.getBackend();
    await tf.setBackend("webgpu");
    for (const fault of FAULTS) device.pushErrorScope(fault);
    const [outcome] = await Promise.allSettled([work()]);
    backend.submit();
    const errors = await Promise.all(FAULTS.map(() => device.popErrorScope().catch(() => null)));
    await tf.setBackend(before);
    const [internal, invalid, outOfMemory] = errors;
    const tooLarge =
      outcome.status === "rejected" && outcome.reason instanceof TooLarge ? outcome.reason : outOfMemory;
    if (tooLarge) fail(`The GPU has too little memory: ${messageOf(tooLarge).split("\n")[0]}`, SMALLER);
    else if (invalid ?? internal) fail(`The GPU failed: ${messageOf(invalid ?? internal).split("\n")[0]}`);
    if (failure) throw failure;
    if (outcome.status === "rejected") throw outcome.reason;
    return outcome.value;
  }
  return { name, backend, run };
}

export function openGpu(): Promise<Gpu> {
  return (opened ??= open().catch((error: unknown) => {
    opened = undefined;
    throw error;
  }));
}
