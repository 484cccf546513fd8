// Training Transformer-base through WebGPU, beside PyTorch in float32 on the same card. It needs no corpus.
//   mtlab setup gpu; npm run bench -- gpu
// For a machine with no network, `npm run bench -- gpu --pack DIR` writes a folder in which `node gpu.js` does the same.
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { DEFAULTS } from "../dist/lab/runs/options/defaults";
import { host } from "../dist/lab/shared/host";
import { dawnFile } from "../dist/lab/shared/node/dawn";
import { randomInteger, seededRandom } from "../dist/lab/shared/random";
import { tf } from "../dist/lab/tensor";
import { openGpu, type Gpu } from "../dist/lab/tensor/gpu";
import { encodeSafetensors } from "../dist/lab/tensor/safetensors";
import { countLabels, type IdPair } from "../dist/lab/translation/model/batch";
import type { ModelConfig } from "../dist/lab/translation/model/config";
import { createLearner } from "../dist/lab/translation/train/learner";
import { smoothedLoss } from "../dist/solutions/src/training/smoothed-loss";
import { transformer } from "../dist/solutions/src/transformer/transformer";
import { runPeer } from "./support/peer";
import { report, saveRun } from "./support/results";

/** The sizes of data/recipes/transformer-base.yaml. */
const BASE: ModelConfig = {
  ...{
    sourceLang: "a",
    targetLang: "b",
    jointVocabulary: true,
    embeddings: "shared",
    postNorm: false,
    maxLength: 100,
  },
  ...{
    sourceVocabSize: 8000,
    targetVocabSize: 8000,
    embedDim: 512,
    hiddenDim: 2048,
    heads: 8,
    encoderLayers: 6,
    decoderLayers: 6,
  },
};
const OPTIONS = {
  ...DEFAULTS,
  optimizer: "adam",
  lr: 1e-4,
  dropout: 0.1,
  precision: "float32",
  workers: 1,
} as const;
const RUN = { warmUp: 10, steps: 30, tokens: 4096 };
const IS_PACKED = fs.existsSync(path.join(__dirname, "dawn"));

/** Batches of random ids, in sentences of 8 to 32 tokens. */
function batchesOf(tokens: number): IdPair[][] {
  const random = seededRandom("gpu benchmark");
  return Array.from({ length: RUN.warmUp + RUN.steps }, (_, step) => {
    const length = 8 + 6 * (step % 5);
    const ids = (): number[] => Array.from({ length: length - 1 }, () => randomInteger(random, 4, 7999));
    return Array.from({ length: Math.floor(tokens / length) }, () => ({ source: ids(), target: ids() }));
  });
}

/** The seconds and the dispatches of a step after the warm-up. The first weights are written to `folder`. */
async function train(gpu: Gpu, config: ModelConfig, batches: IdPair[][], folder: string) {
  const learner = await gpu.run(async () => createLearner({ transformer, smoothedLoss }, config, OPTIONS));
  fs.writeFileSync(path.join(folder, "config.json"), JSON.stringify(config));
  fs.writeFileSync(
    path.join(folder, "model.safetensors"),
    encodeSafetensors((await gpu.run(learner.state)).weights),
  );
  let start = 0;
  for (const [i, batch] of batches.entries()) {
    if (i === RUN.warmUp) [start, gpu.backend.dispatches] = [performance.now(), 0];
    await gpu.run(() => learner.step([batch], OPTIONS.lr, i + 1));
  }
  await gpu.backend.queue.onSubmittedWorkDone();
  const seconds = (performance.now() - start) / 1000 / RUN.steps;
  await learner.dispose();
  gpu.backend.freeUnused();
  return { seconds, dispatches: gpu.backend.dispatches / RUN.steps };
}

async function compareWithPyTorch(gpu: Gpu, folder: string): Promise<void> {
  const batches = batchesOf(RUN.tokens);
  const { seconds, dispatches } = await train(gpu, BASE, batches, folder);
  const tokens = countLabels(batches.slice(RUN.warmUp).flat()) / RUN.steps;
  report("Dispatches in a step", gpu.name, dispatches);
  report("Tokens a second", gpu.name, tokens / seconds);
  let next = 0;
  const job = {
    options: OPTIONS,
    model: folder,
    pairs: batches.flat(),
    batches: batches.map((batch) => batch.map(() => next++)),
    onGpu: true,
  };
  const { ends } = runPeer<{ ends: number[] }>("torch_train", job);
  const theirs = (ends[ends.length - 1] - ends[RUN.warmUp - 1]) / RUN.steps;
  report(
    "Speed on gpu, over PyTorch's",
    `against ${(tokens / theirs).toFixed(0)} tokens/s`,
    theirs / seconds,
    "≥",
    0.3,
  );
}

/** Dawn's null device checks and records every command, and computes nothing. It has little memory, and width adds no call. */
async function countCalls(gpu: Gpu, folder: string): Promise<void> {
  const { seconds, dispatches } = await train(
    gpu,
    { ...BASE, embedDim: 64, hiddenDim: 256 },
    batchesOf(512),
    folder,
  );
  report("Dispatches in a step", "no GPU: 6+6 narrow layers", dispatches);
  report(
    "Milliseconds of the processor in a step",
    "no GPU: on a device that computes nothing",
    1000 * seconds,
  );
}

async function pack(folder: string): Promise<void> {
  const { build } = createRequire(__filename)("esbuild") as typeof import("esbuild");
  const alias = { mtlab: path.join(__dirname, "support/for-layers.ts") };
  await build({
    entryPoints: [__filename],
    outfile: path.join(folder, "gpu.js"),
    bundle: true,
    platform: "node",
    alias,
    logLevel: "error",
  });
  fs.cpSync(path.dirname(dawnFile()), path.join(folder, "dawn"), { recursive: true });
  fs.cpSync(path.join(__dirname, "peers"), path.join(folder, "peers"), { recursive: true });
  console.error(`Copy ${folder} to a machine of the same system, and there run: node gpu.js`);
}

async function main(): Promise<void> {
  if (process.argv[2] === "--pack") return pack(process.argv[3]);
  const file = IS_PACKED ? path.join(__dirname, "dawn", "dawn.node") : dawnFile();
  const { create, globals } = createRequire(file)(file);
  const adapter = await (
    Object.assign(globalThis, globals, { keptAlive: create([]) }).keptAlive as GPU
  ).requestAdapter();
  const isReal =
    adapter && !(adapter as unknown as { info: { isFallbackAdapter: boolean } }).info.isFallbackAdapter;
  const gpu = create(isReal ? [] : ["backend=null"]);
  Object.defineProperty(globalThis, "navigator", { value: { gpu } });
  host.webGpu = () => gpu;
  await tf.setBackend("cpu");
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "mtlab-bench-"));
  try {
    await (isReal ? compareWithPyTorch : countCalls)(await openGpu(), folder);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
  if (!IS_PACKED) saveRun("gpu");
}

void main().then(() => process.exit());
