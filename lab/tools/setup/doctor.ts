// Tries each part of the kit, and says how to mend what doesn't work.
import fs from "node:fs";
import { messageOf } from "../../shared/errors";
import { homePath } from "../../shared/node/paths";
import { tf, useBackend, type BackendName } from "../../tensor";
import { cudaLoads, whyNoGpu } from "./cuda";
import { jupyterFolder } from "./jupyter";
import { environmentPython, requirePython } from "./python";

export interface Finding {
  name: string;
  works: boolean;
  /** Whether the kit is of no use without it. */
  required: boolean;
  /** What was found, or how to mend it. */
  detail: string;
}

function fail(advice: string): never {
  throw new Error(advice);
}

async function tryBackend(name: BackendName): Promise<string> {
  const { device } = await useBackend(name);
  const slope = tf.tidy(
    () =>
      tf
        .grad((x) => x.matMul(x).sum())(tf.tensor([[3]]))
        .dataSync()[0],
  );
  return slope === 6
    ? `computes and differentiates on the ${device}`
    : fail(`It gives ${slope} as the slope of x² at 3.`);
}

async function tryNative(): Promise<string> {
  if (!fs.existsSync(homePath("native"))) fail("Not built. For faster training, run `mtlab setup native`.");
  return tryBackend("native").catch((error: unknown) =>
    fail(messageOf(error).replace("setup native`", "setup native --force`")),
  );
}

async function tryModel(): Promise<string> {
  const { loadModel, loadVocabularies } = await import("../../storage/model-files");
  const { folder, config, dispose } = loadModel();
  dispose();
  const { target } = await loadVocabularies(folder, config);
  return `${config.sourceLang} → ${config.targetLang}, ${target.size} pieces`;
}

async function tryGpu(): Promise<string> {
  return (await (await import("../../tensor/gpu")).openGpu()).name;
}

async function tryCuda(): Promise<string> {
  const found = cudaLoads() && (await useBackend("cuda")).device === "GPU";
  return found ? tryBackend("cuda") : fail(`No GPU in use: ${whyNoGpu()}`);
}

function tryJupyter(): string {
  const installed = fs.existsSync(environmentPython(jupyterFolder()));
  return installed ? `in ${jupyterFolder()}` : fail("Not installed yet. `mtlab start` does that.");
}

async function trySandbox(): Promise<string> {
  const { cutsNetwork, findIsolation } = await import("../../classroom/sandbox/isolation");
  if (cutsNetwork(findIsolation())) return "graded code has no network";
  fail("Graded code could use the network. To prevent that, grade on Linux with bubblewrap installed.");
}

const EXAMINATIONS: [name: string, required: boolean, examine: () => string | Promise<string>][] = [
  ["wasm backend", true, () => tryBackend("wasm")],
  ["Shipped model", true, tryModel],
  ["native backend", false, tryNative],
  ["gpu backend", false, tryGpu],
  ["cuda backend", false, tryCuda],
  ["Python", false, () => requirePython("JupyterLab").executable],
  ["JupyterLab", false, tryJupyter],
  ["Grading sandbox", false, trySandbox],
];

export async function examine(): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const [name, required, attempt] of EXAMINATIONS) {
    try {
      findings.push({ name, required, works: true, detail: await attempt() });
    } catch (error) {
      findings.push({ name, required, works: false, detail: messageOf(error).replaceAll("\n", " ") });
    }
  }
  return findings;
}
