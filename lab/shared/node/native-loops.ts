// Compiles the loops of loops.as for this very processor, at their first use on it. That takes a few seconds.
import { spawnSync } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { UserError } from "../errors";
import type { NativeLoops } from "../host";
import { homePath, packagePath } from "./paths";
import { rename } from "./write";

const THIS_PROCESSOR = process.arch === "arm64" ? "-mcpu=native" : "-march=native";
const CPU_INFO = "/proc/cpuinfo";

/** Finds the C++ compiler, or says how to get one. */
export function requireCompiler(): string {
  const candidates = process.env.CXX ? [process.env.CXX] : ["g++", "clang++", "c++"];
  const compiler = candidates.find((command) => spawnSync(command, ["--version"]).status === 0);
  if (compiler) return compiler;
  const how = process.platform === "darwin" ? "xcode-select --install" : "sudo apt install g++";
  throw new UserError(
    `The native backend needs a C++ compiler, and none was found. Install one with \`${how}\`.`,
  );
}

export const nodeHeaders = (): string =>
  path.join(path.dirname(require.resolve("node-api-headers")), "include");

/** The loops' statements are C++ already, so only their declarations change. */
function asCpp(loops: string): string {
  const signature = /^(@inline |export )?function (\w+)\(([^)]*?),?\s*\): (\w+)/gm;
  return loops
    .replace(/^import [^;]*;/m, "")
    .replace(signature, (_, kind: string, name: string, parameters: string, result: string) => {
      const declared = parameters.replace(/(\w+): (\w+)/g, "$2 $1");
      return `${kind === "@inline " ? "INLINE" : "static"} ${result} ${name}(${declared})`;
    })
    .replace(/^const (enum .*\})/gm, "$1;")
    .replaceAll("Operation.", "Operation::")
    .replace(/^const /gm, "constexpr auto ")
    .replace(/\b(let|const) (?=\w+ =)/g, "auto ");
}

/** Compiles the loops to `file`, for the processor that `target` names. */
export function compileLoops(file: string, target = THIS_PROCESSOR): void {
  const flags = [
    ...[
      "-O3",
      target,
      "-ffp-contract=fast",
      "-fno-math-errno",
      "-fno-strict-aliasing",
      "-std=c++17",
      "-pthread",
    ],
    ...["-shared", "-fPIC", `-I${nodeHeaders()}`, "-o", file, "-x", "c++", "-"],
    ...(process.platform === "darwin" ? ["-undefined", "dynamic_lookup"] : []),
  ];
  const { status, stderr } = spawnSync(requireCompiler(), flags, { input: source(), encoding: "utf8" });
  if (status !== 0)
    throw new UserError(`The compiler failed: ${stderr.trim().split("\n").slice(0, 10).join("\n")}`);
}

function source(): string {
  const read = (file: string): string => fs.readFileSync(packagePath("lab/tensor", file), "utf8");
  return read("native/vector.h") + asCpp(read("loops/loops.as")) + read("native/addon.h");
}

/** The machines of a cluster may share a home folder, and each must get code that it can run. */
function processor(): string {
  const features = fs.existsSync(CPU_INFO) && /^(flags|Features).*/m.exec(fs.readFileSync(CPU_INFO, "utf8"));
  return `${os.cpus()[0]?.model} ${features}`;
}

/** Leaves each of `users` threads its share of the cores. It counts only before the loops load, and only once. */
export function shareCoresAmong(users: number): void {
  process.env.TF_NUM_INTRAOP_THREADS ??= String(Math.max(1, Math.floor(os.availableParallelism() / users)));
}

/** The compiled loops for this processor and this version of the kit. Their folder is made by `mtlab setup native`. */
export function loopsFile(folder = homePath("native")): string {
  const key = createHash("sha256").update(source()).update(processor()).digest("hex").slice(0, 16);
  return path.join(folder, `loops-${key}.node`);
}

function load(): NativeLoops {
  if (!fs.existsSync(homePath("native"))) throw new Error("it has not been built");
  const file = loopsFile();
  if (!fs.existsSync(file)) {
    const unfinished = `${file}.${randomUUID()}`;
    compileLoops(unfinished);
    rename(unfinished, file);
  }
  shareCoresAmong(1);
  const threads = Math.max(1, Math.floor(Number(process.env.TF_NUM_INTRAOP_THREADS)) || 1);
  return { addon: createRequire(file)(file), threads };
}

let loaded: NativeLoops | undefined;

export const nativeLoops = (): NativeLoops => (loaded ??= load());
