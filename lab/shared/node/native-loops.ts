// Compiles the loops of loops.as for this very processor, at their first use on it. That takes a few seconds.
import { spawnSync } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { isMainThread } from "node:worker_threads";
import type { NativeLoops } from "../host";
import { nativeFiles } from "./native-loader";
import { packagePath } from "./paths";
import { rename } from "./write";

const CPU_INFO = "/proc/cpuinfo";

/** The C++ compiler, if there is one. */
export function findCompiler(): string | undefined {
  const candidates = process.env.CXX ? [process.env.CXX] : ["g++", "clang++", "c++"];
  return candidates.find((command) => spawnSync(command, ["--version"]).status === 0);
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

/** Compiles the loops to `file`, for the processor that `target` names. It says whether that worked. */
export function compileLoops(file: string, target: string): boolean {
  const compiler = findCompiler();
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
  return compiler !== undefined && spawnSync(compiler, flags, { input: source() }).status === 0;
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

function load(): NativeLoops | undefined {
  const key = createHash("sha256").update(source()).update(processor()).digest("hex").slice(0, 16);
  const file = path.join(nativeFiles().folder, `loops-${key}.node`);
  if (!fs.existsSync(file)) {
    const unfinished = `${file}.${randomUUID()}`;
    if (!compileLoops(unfinished, process.arch === "arm64" ? "-mcpu=native" : "-march=native")) {
      const needs = `a C++ compiler, and the right to write in ${nativeFiles().folder}`;
      if (isMainThread)
        console.error(`The native backend runs slowly until it can compile its loops. That needs ${needs}.`);
      return undefined;
    }
    rename(unfinished, file);
  }
  const threads = Math.max(1, Math.floor(Number(process.env.TF_NUM_INTRAOP_THREADS)) || 1);
  return { addon: createRequire(file)(file), threads };
}

let loaded: [NativeLoops | undefined] | undefined;

/** Gives nothing if the loops can't be built here. */
export const nativeLoops = (): NativeLoops | undefined => (loaded ??= [load()])[0];
