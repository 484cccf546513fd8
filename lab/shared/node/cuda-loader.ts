// Loads @tensorflow/tfjs-node-gpu from the private folder in which `mtlab setup native --cuda` built it.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import util from "node:util";
import { homePath } from "./paths";

/** What that command leaves in a folder, by default the one in use. */
export function cudaFiles(
  folder = homePath("cuda"),
): Record<"folder" | "package" | "binding" | "python", string> {
  return {
    folder,
    package: path.join(folder, "package"),
    binding: path.join(folder, "tfjs_binding.node"),
    python: path.join(folder, "python"),
  };
}

/** The package imports TensorFlow.js. These stand-ins hand it ours, so that there is one engine. */
export function writeStandIns(folder: string): void {
  for (const name of ["tfjs", "tfjs-core"]) {
    const file = path.join(folder, "node_modules", "@tensorflow", name, "index.js");
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, 'module.exports = process[Symbol.for("mtlab.tfjs")];\n');
  }
  // Only its TensorBoard histograms use this module, which would need another dependency.
  fs.writeFileSync(path.join(cudaFiles(folder).package, "dist", "proto", "api_pb.js"), "");
}

/** TensorFlow reads these as it loads. Whatever the user has set wins. */
function tuneTensorFlow(): void {
  process.env.TF_CPP_MIN_LOG_LEVEL ??= "3";
  process.env.TF_FORCE_GPU_ALLOW_GROWTH ??= "true";
}

/** The package's backend, on our TensorFlow.js. Throws if it is missing or won't load. */
export function cudaBackend(tf: object): unknown {
  const files = cudaFiles();
  if (!fs.existsSync(files.binding)) throw new Error("it has not been built");
  tuneTensorFlow();
  // The package calls these two, which Node 23 removed.
  Object.assign(util, { isArray: Array.isArray, isNullOrUndefined: (value: unknown) => value == null });
  Object.assign(process, { [Symbol.for("mtlab.tfjs")]: tf });
  const load = createRequire(path.join(files.package, "package.json"));
  const binding = load(files.binding);
  load("./dist/register_all_kernels");
  return new (load("./dist/nodejs_kernel_backend").NodeJSKernelBackend)(binding, "@tensorflow/tfjs-node-gpu");
}
