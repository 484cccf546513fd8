import { Argument, type Command } from "commander";
import fs from "node:fs";
import { UsageError, UserError } from "../../shared/errors";
import { dawnFile, DAWN_BUILD } from "../../shared/node/dawn";
import { compileLoops, loopsFile } from "../../shared/node/native-loops";
import { homePath } from "../../shared/node/paths";
import { examples } from "../common/flags";

const DAWN_PACKAGE = "webgpu@0.6.2";

async function setUpNative(force: boolean): Promise<void> {
  const { replaceFolder } = await import("../../tools/setup/steps");
  if (process.platform === "win32") {
    throw new UserError(
      "The native backend can't be built on Windows itself. Use WSL 2, or stay with wasm, on which the whole course works.",
    );
  }
  if (force || !fs.existsSync(loopsFile())) {
    console.error("Compiling the loops…");
    replaceFolder(homePath("native"), (folder) => compileLoops(loopsFile(folder)));
  }
  await (await import("../../tensor")).useBackend("native");
  console.log("The native backend is ready.");
}

async function setUpCuda(force: boolean): Promise<void> {
  const { buildCuda, cudaLoads, whyNoGpu } = await import("../../tools/setup/cuda");
  if (force || !cudaLoads()) buildCuda(console.error);
  await setUpNative(force);
  const { device } = await (await import("../../tensor")).useBackend("cuda");
  console.log(
    `The cuda backend is ${device === "GPU" ? "ready." : `built, and finds no GPU here: ${whyNoGpu()}`}`,
  );
}

async function setUpGpu(force: boolean): Promise<void> {
  const { fetchPackage, replaceFolder } = await import("../../tools/setup/steps");
  if (force || !fs.existsSync(dawnFile())) {
    console.error(`Fetching ${DAWN_PACKAGE}…`);
    replaceFolder(homePath("gpu"), (folder) =>
      fetchPackage(DAWN_PACKAGE, folder, [DAWN_BUILD, "package/LICENSE.md"]),
    );
  }
  const { name } = await (await import("../../tensor/gpu")).openGpu();
  console.log(`The gpu backend is ready, on ${name}. Train with --backend gpu.`);
}

function action(part: "native" | "gpu", { cuda = false, force = false }): Promise<void> {
  if (part === "native") return cuda ? setUpCuda(force) : setUpNative(force);
  if (cuda) throw new UsageError("--cuda belongs to `mtlab setup native`. The gpu backend needs no CUDA.");
  return setUpGpu(force);
}

export function register(program: Command): void {
  program
    .command("setup")
    .description("set up a faster backend, in ~/.mtlab or MTLAB_HOME")
    .addArgument(new Argument("<part>", "native for the CPU, gpu for WebGPU").choices(["native", "gpu"]))
    .option("--cuda", "with native: also build TensorFlow's backend for NVIDIA GPUs")
    .option("--force", "set up again, even if it works")
    .addHelpText("after", examples("mtlab setup native", "mtlab setup gpu"))
    .action(action);
}
