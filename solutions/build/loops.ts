// Compiles the wasm backend's loops. The result is committed, so that nothing needs the compiler to run.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { packagePath } from "../../lab/shared/node/paths";
import { remove } from "../../lab/shared/node/write";
import type { Files } from "../../lab/authoring/derive";

const TENSOR = "lab/tensor";
const FLAGS =
  "input.ts -o out.wasm --optimizeLevel 3 --runtime stub --importMemory --noExportMemory --noAssert --lowMemoryUnused";

/** The compiler gets a process of its own, since loading it changes how every array sorts. */
function compile(features: string): string {
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), "mtlab-loops-"));
  try {
    fs.copyFileSync(packagePath(TENSOR, "loops/loops.as"), path.join(cwd, "input.ts"));
    fs.copyFileSync(packagePath(TENSOR, "wasm/vector.as"), path.join(cwd, "vector.ts"));
    const compiler = packagePath("node_modules/assemblyscript/bin/asc.js");
    execFileSync(process.execPath, [compiler, ...FLAGS.split(" "), "--enable", features], {
      cwd,
      stdio: "pipe",
    });
    return fs.readFileSync(path.join(cwd, "out.wasm"), "base64");
  } finally {
    remove(cwd);
  }
}

export function deriveLoops(): Files {
  const text = [
    "// Made from loops.as by `npm run generate -- loops`.",
    `export const FUSED: string = "${compile("simd,relaxed-simd")}";`,
    `export const PLAIN: string = "${compile("simd")}";`,
  ];
  return new Map([[`${TENSOR}/wasm/loops.compiled.ts`, `${text.join("\n")}\n`]]);
}
