// Builds @tensorflow/tfjs-node-gpu's binding against a current TensorFlow, taken from its Python wheel.
// The package's own installer would fetch TensorFlow 2.9, which wants CUDA 11.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../shared/errors";
import { cudaFiles, writeStandIns } from "../../shared/node/cuda-loader";
import { requireCompiler, nodeHeaders } from "../../shared/node/native-loops";
import { fetchPackage, replaceFolder, run } from "./steps";
import { pipInstall, requirePython } from "./python";

const BINDING_PACKAGE = "@tensorflow/tfjs-node-gpu@4.22.0";
const TENSORFLOW_VERSION = "2.22.*";
const ONLY_ON_X86 = "TensorFlow's wheel has CUDA only for Linux or WSL 2 on an x86 processor.";
const LOAD = ["-e", "require(process.argv[1])"];

// TensorFlow prints a banner as it loads, before it reads its log level. JavaScript can't reach that moment, so two
// small libraries are linked in, which shut standard error and open it again.
const BEFORE_TENSORFLOW = `#include <fcntl.h>
#include <unistd.h>
int mtlab_stderr = dup(2);
static int shut = dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), 2);
`;
const AFTER_TENSORFLOW = `#include <unistd.h>
extern int mtlab_stderr;
static int reopened = dup2(mtlab_stderr, 2) + close(mtlab_stderr);
`;

/** Says what the build needs and this machine lacks, before anything is downloaded. */
function requireTools(): { compiler: string; python: string } {
  if (process.platform !== "linux" || process.arch !== "x64")
    throw new UserError(`${ONLY_ON_X86} For any other GPU or system, run \`mtlab setup gpu\`.`);
  const compiler = requireCompiler();
  const python = requirePython("The cuda backend").executable;
  if (spawnSync(python, ["-m", "pip", "--version"]).status === 0) return { compiler, python };
  throw new UserError(
    `${python} has no pip. Add it with \`${python} -m ensurepip\`, or on Debian or Ubuntu with \`sudo apt install python3-pip\`.`,
  );
}

function compile(compiler: string, files: ReturnType<typeof cudaFiles>): void {
  const tensorflow = "python/tensorflow";
  const build = (...args: string[]): string =>
    run("compile the binding", compiler, ["-O2", "-std=c++17", "-shared", "-fPIC", ...args], files.folder);
  fs.writeFileSync(path.join(files.folder, "before.cc"), BEFORE_TENSORFLOW);
  fs.writeFileSync(path.join(files.folder, "after.cc"), AFTER_TENSORFLOW);
  build("before.cc", "-o", "libbefore.so");
  build(
    ...[
      "-DNAPI_VERSION=8",
      "-DNODE_GYP_MODULE_NAME=tfjs_binding",
      `-I${nodeHeaders()}`,
      `-I${tensorflow}/include`,
    ],
    ...["package/binding/tfjs_backend.cc", "package/binding/tfjs_binding.cc", "after.cc"],
    // The library that is named last is set up first.
    ...[
      `-L${tensorflow}`,
      "-l:libtensorflow_cc.so.2",
      "-l:libtensorflow_framework.so.2",
      "-L.",
      "-lbefore",
      `-Wl,-rpath,$ORIGIN/${tensorflow},-rpath,$ORIGIN`,
    ],
    ...["-o", files.binding],
  );
}

export function buildCuda(log: (line: string) => void): void {
  const { compiler, python } = requireTools();
  replaceFolder(cudaFiles().folder, (folder) => {
    const files = cudaFiles(folder);
    log(`Fetching ${BINDING_PACKAGE}…`);
    fetchPackage(BINDING_PACKAGE, files.folder);
    writeStandIns(files.folder);
    log("Fetching TensorFlow…");
    // Of TensorFlow's CPU build, which serves for tests, only the libraries and headers are used.
    const wheel = process.env.MTLAB_TENSORFLOW_CPU
      ? ["--no-deps", "--python-version=3.12", `tensorflow-cpu==${TENSORFLOW_VERSION}`]
      : [`tensorflow[and-cuda]==${TENSORFLOW_VERSION}`];
    pipInstall(python, ["--only-binary=:all:", "--no-compile", "--target", files.python, ...wheel]);
    log("Compiling the binding…");
    compile(compiler, files);
    run("load the binding", process.execPath, [...LOAD, files.binding], files.folder);
  });
}

/** Tries the built binding in another process, where a crash does no harm. */
export function cudaLoads(): boolean {
  return spawnSync(process.execPath, [...LOAD, cudaFiles().binding]).status === 0;
}

/** The first reason why TensorFlow has no GPU here, with what to do about it. */
export function whyNoGpu(): string {
  if (process.platform !== "linux" || process.arch !== "x64") return ONLY_ON_X86;
  const driver = spawnSync("nvidia-smi", ["-L"], { encoding: "utf8" });
  if (driver.error) return "no NVIDIA driver is installed (nvidia-smi was not found).";
  if (driver.status !== 0 || !driver.stdout.includes("GPU"))
    return "the NVIDIA driver finds no GPU (see nvidia-smi).";
  if (!fs.existsSync(path.join(cudaFiles().python, "nvidia")))
    return "CUDA's libraries are not installed. Run `mtlab setup native --cuda --force`.";
  if (["", "-1"].includes(process.env.CUDA_VISIBLE_DEVICES ?? "all"))
    return "CUDA_VISIBLE_DEVICES hides every GPU.";
  return "TensorFlow could not load CUDA. To see which library it misses, set TF_CPP_MIN_LOG_LEVEL=0 and TF_CPP_MAX_VLOG_LEVEL=1.";
}
