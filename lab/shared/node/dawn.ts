// Loads Dawn, which is Chrome's WebGPU, from the private folder in which `mtlab setup gpu` put it.
import fs from "node:fs";
import { createRequire } from "node:module";
import { UserError } from "../errors";
import { homePath } from "./paths";

/** Where npm's package `webgpu` has the build for this system. */
export const DAWN_BUILD = `package/dist/${process.platform}-${process.platform === "darwin" ? "universal" : process.arch}`;

export const dawnFile = (): string => homePath("gpu", DAWN_BUILD, "dawn.node");

/** Gives Node the globals that a browser has for WebGPU. */
export function webGpu(): unknown {
  const file = dawnFile();
  if (!fs.existsSync(file)) throw new UserError("The gpu backend isn't set up. Run `mtlab setup gpu`.");
  const { create, globals } = createRequire(file)(file);
  const { navigator } = Object.assign(
    globalThis,
    globals,
    "navigator" in globalThis ? {} : { navigator: {} },
  );
  return (navigator.gpu ??= create([]));
}
