// Builds @tensorflow/tfjs-node-gpu's binding against a current TensorFlow, taken from its Python wheel.
// The package's own installer would fetch TensorFlow 2.9, which wants CUDA 11.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../shared/errors";
import { nativeFiles, writeStandIns } from "../../shared/node/native-loader";
import { findCompiler, nodeHeaders } from "../../shared/node/native-loops";
import { remove, rename } from "../../shared/node/write";
import { pipInstall, requirePython } from "./python";

const BINDING_PACKAGE = "@tensorflow/tfjs-node-gpu@4.22.0";
const TENSORFLOW_VERSION = "2.22.*";
const LOAD = ["-e", "require(process.argv[1])"];

// Two things have to happen while the libraries load, where JavaScript can't reach, so they are linked in.
// TensorFlow prints a banner before it reads its log level: standard error is shut for that moment.
// And glibc gives every big block back to the system, which must zero it again for the next tensor.
const BEFORE_TENSORFLOW = `#include <fcntl.h>
#include <unistd.h>
int mtlab_stderr = dup(2);
static int shut = dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), 2);
`;
const AFTER_TENSORFLOW = `#include <unistd.h>
extern int mtlab_stderr;
static int reopened = dup2(mtlab_stderr, 2) + close(mtlab_stderr);
#ifdef __GLIBC__
#include <malloc.h>
static int kept = mallopt(M_MMAP_MAX, 0) + mallopt(M_TRIM_THRESHOLD, 2047 << 20) + mallopt(M_TOP_PAD, 64 << 20);
#endif
`;

function run(what: string, command: string, args: string[], cwd: string): string {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: "utf8" });
  if (status === 0) return stdout.trim();
  const reason = error?.message ?? stderr.trim().split("\n").slice(-15).join("\n");
  throw new UserError(`Could not ${what}:\n${reason}\nEverything still works on the wasm backend.`);
}

/** Says what the build needs and this machine lacks, before anything is downloaded. */
function requireTools(cuda: boolean): { compiler: string; python: string } {
  if (process.platform === "win32") {
    throw new UserError(
      "The native backend can't be built on Windows itself. Use WSL 2, or stay with wasm, on which the whole course works.",
    );
  }
  if (process.platform === "darwin" && process.arch === "x64")
    throw new UserError(
      "TensorFlow has no current build for Intel Macs. Stay with wasm, on which the whole course works. On Apple Silicon, install the arm64 build of Node.",
    );
  if (cuda && process.platform !== "linux")
    throw new UserError("TensorFlow has CUDA on Linux only. Leave out --cuda.");
  const compiler = findCompiler();
  if (!compiler) {
    const how = process.platform === "darwin" ? "xcode-select --install" : "sudo apt install g++";
    throw new UserError(
      `The native backend needs a C++ compiler, and none was found. Install one (\`${how}\`), or stay with wasm.`,
    );
  }
  const python = requirePython("The native backend").executable;
  if (spawnSync(python, ["-m", "pip", "--version"]).status === 0) return { compiler, python };
  throw new UserError(
    `${python} has no pip. Add it with \`${python} -m ensurepip\`, or on Debian or Ubuntu with \`sudo apt install python3-pip\`.`,
  );
}

function fetchTensorFlow(python: string, folder: string, cuda: boolean): void {
  const cpuWheel = process.platform === "linux" && process.arch === "x64" ? "tensorflow-cpu" : "tensorflow";
  // Only the wheel's libraries and headers are used, so any Python's wheel will do.
  const wheel = cuda
    ? [`tensorflow[and-cuda]==${TENSORFLOW_VERSION}`]
    : ["--no-deps", "--python-version=3.12", `${cpuWheel}==${TENSORFLOW_VERSION}`];
  pipInstall(python, ["--only-binary=:all:", "--no-compile", "--target", folder, ...wheel]);
}

function compile(compiler: string, files: ReturnType<typeof nativeFiles>): void {
  const mac = process.platform === "darwin";
  const tensorflow = "python/tensorflow";
  const libraries = ["cc", "framework"].map((name) =>
    mac ? `-ltensorflow_${name}.2` : `-l:libtensorflow_${name}.so.2`,
  );
  const here = mac ? "@loader_path" : "$ORIGIN";
  const build = (...args: string[]): string =>
    run("compile the binding", compiler, ["-O2", "-std=c++17", "-shared", "-fPIC", ...args], files.folder);
  fs.writeFileSync(path.join(files.folder, "before.cc"), BEFORE_TENSORFLOW);
  fs.writeFileSync(path.join(files.folder, "after.cc"), AFTER_TENSORFLOW);
  build("before.cc", "-o", "libbefore.so", ...(mac ? ["-Wl,-install_name,@rpath/libbefore.so"] : []));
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
      ...libraries,
      "-L.",
      "-lbefore",
      `-Wl,-rpath,${here}/${tensorflow},-rpath,${here}`,
    ],
    ...(mac ? ["-undefined", "dynamic_lookup"] : []),
    ...["-o", files.binding],
  );
}

/** Builds beside the backend in use, and replaces that only once the build has worked. */
export function buildNative({ cuda }: { cuda: boolean }, log: (line: string) => void): void {
  const { compiler, python } = requireTools(cuda);
  const { folder } = nativeFiles();
  fs.mkdirSync(path.dirname(folder), { recursive: true });
  const files = nativeFiles(fs.mkdtempSync(`${folder}-building-`));
  try {
    log(`Fetching ${BINDING_PACKAGE}…`);
    const tarball = run(
      "fetch the package",
      "npm",
      ["pack", "--silent", "--ignore-scripts", BINDING_PACKAGE],
      files.folder,
    );
    run("unpack the package", "tar", ["-xzf", tarball], files.folder);
    writeStandIns(files.folder);
    log("Fetching TensorFlow…");
    fetchTensorFlow(python, files.python, cuda);
    log("Compiling the binding…");
    compile(compiler, files);
    run("load the binding", process.execPath, [...LOAD, files.binding], files.folder);
    remove(folder);
    rename(files.folder, folder);
  } finally {
    remove(files.folder);
  }
}

/** Tries the built binding in another process, where a crash does no harm. */
export function nativeLoads(): boolean {
  return spawnSync(process.execPath, [...LOAD, nativeFiles().binding]).status === 0;
}
