// The gpu backend, on Chromium's software adapter where there is no other. MTLAB_CASES=40 runs more cases.
import fs from "node:fs";
import path from "node:path";
import { afterEach, expect, vi } from "vitest";
import { launch, serveFolder } from "../../bench/support/browser";
import { loadModel } from "../../lab/storage/model-files";
import { tf, useBackend } from "../../lab/tensor";
import { openGpu } from "../../lab/tensor/gpu";
import { toyPairs } from "../../lab/text/corpus";
import { train } from "../../lab/toolkit";
import { bundle } from "../../lab/tools/site/bundle";
import * as slots from "../../solutions/src";
import { mtlab, ROOT, scratch } from "../support/cli";
import { answered, edit, save } from "../support/notebooks";
import { CHROMIUM, testWith } from "../support/outside";
import { faultsOf } from "./differential";
import { OPERATIONS } from "./reference";

const test = testWith("gpu");
const CASES = Number(process.env.MTLAB_CASES ?? 5);
const TINY = {
  nLayers: 1,
  embedDim: 8,
  hiddenDim: 8,
  nHeads: 2,
  batchSize: 4,
  optimizer: "adam",
  bleuSentences: 0,
  workers: 1,
};
const corpus = { train: toyPairs(40), valid: toyPairs(4) };
const said = vi.spyOn(console, "error").mockImplementation(() => {});
const run = (options, controls) =>
  train(
    { ...TINY, outputDir: scratch(), maxTrainSteps: 3, backend: "gpu", ...options },
    { slots, corpus, ...controls },
  );

afterEach(() => tf.env().set("WEBGPU_CPU_FORWARD", true));

// WGSL lets a GPU assume that there is no NaN or infinity.
test("every operation and its gradient are right, and the same as in plain JavaScript", async () => {
  await useBackend("wasm");
  const gpu = await openGpu();
  tf.env().set("WEBGPU_CPU_FORWARD", false);
  for (const name of Object.keys(OPERATIONS)) {
    const faults = await gpu.run(() => faultsOf(name, CASES, ["cpu", "webgpu"], { finiteOnly: true }));
    expect(faults, name).toEqual([]);
  }
});

test("a few steps give the CPU's model, and leave the CPU as the backend and no tensor behind", async () => {
  await useBackend("wasm");
  const before = tf.memory().numTensors;
  const options = { dropout: 0.1, attentionDropout: 0.1, gradientAccumulationSteps: 2 };
  const gpu = await openGpu();
  gpu.backend.dispatches = 0;
  const [ours, usual] = [await run(options), await run({ ...options, backend: "wasm" })];
  expect(gpu.backend.dispatches).toBeGreaterThan(1000);
  expect(said.mock.calls.join()).not.toContain("on the CPU");
  expect(ours.perplexity).toBeCloseTo(usual.perplexity, 2);
  expect([tf.getBackend(), (await useBackend()).trainsOnGpu, tf.memory().numTensors]).toEqual([
    "wasm",
    undefined,
    before,
  ]);
  const [a, b] = [ours, usual].map(({ modelDir }) => loadModel(modelDir));
  expect(a.weights.targetEmbedding).toBeAllclose(b.weights.targetEmbedding, { atol: 1e-4 });
});

test("a GPU that disagrees with the CPU is refused", async () => {
  const smoothedLoss = (...args) => slots.smoothedLoss(...args).mul(tf.getBackend() === "webgpu" ? 1.01 : 1);
  await expect(run({}, { slots: { ...slots, smoothedLoss } })).rejects.toThrow(
    /disagree on the loss, by 1.0%/,
  );
});

for (const [fault, words, cause] of [
  ["a lost device", /The GPU was lost|The GPU failed/, (backend) => backend.device.destroy()],
  ["too little memory", /too little memory.*\n.*Lower tokensPerBatch/, () => tf.fill([2 ** 16, 2 ** 16], 1)],
]) {
  test(`${fault} is a clear error, and the run resumes from its checkpoint`, async () => {
    const { backend } = await openGpu();
    let calls = 0;
    // Two calls make the trial, and two the steps before the checkpoint.
    const smoothedLoss = (...args) => (++calls === 5 && cause(backend), slots.smoothedLoss(...args));
    const options = { outputDir: scratch(), evalEvery: 2 };
    await expect(run(options, { slots: { ...slots, smoothedLoss } })).rejects.toThrow(words);
    expect(fs.readdirSync(path.join(options.outputDir, "checkpoints"))).toEqual(["step-2"]);
    const resumed = await run({ ...options, backend: "wasm" }, { resume: true });
    expect(resumed.perplexity).toBeCloseTo((await run({ backend: "wasm" })).perplexity, 2);
  });
}

test("a student's answers may read ids, and one that reads the GPU's numbers trains on the CPU and is told its line", () => {
  const folder = scratch();
  const reading =
    "labels.notEqual(PAD).sum().dataSync();\n  const peek = losses.sum().dataSync()[0];\n  const real =";
  for (const id of ["04-attention", "05-transformer", "07-decoding", "08-beam-search"])
    save(folder, `${id}.ipynb`, answered(id));
  save(folder, "06-training.ipynb", edit(answered("06-training"), "smoothed-loss", "const real =", reading));
  for (const part of ["train", "valid"])
    for (const [lang, side] of Object.entries({ fr: "source", en: "target" }))
      fs.writeFileSync(
        path.join(folder, `${part}.${lang}`),
        corpus[part].map((pair) => `${pair[side]}\n`).join(""),
      );
  const config = path.join(folder, "tiny.json");
  fs.writeFileSync(config, JSON.stringify({ ...TINY, maxTrainSteps: 2, data: folder, outputDir: scratch() }));
  const { status, stderr } = mtlab(["train", "--config", config, "--backend", "gpu", "--using", folder]);
  expect(stderr).toMatch(/Line \d+ of .*smoothed-loss.*`const peek = .*`, reads numbers at once.*on the CPU/);
  expect(stderr).toMatch(/Warning: .* is software|Training on (?!SwiftShader)/);
  expect(status).toBe(0);
});

testWith()("without the set-up, the gpu backend says what to run", () => {
  const flags = ["--debug", "--backend", "gpu", "--output-dir", scratch()];
  expect(mtlab(["train", ...flags], { env: { MTLAB_HOME: scratch() } })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("mtlab setup gpu"),
  });
});

testWith("chromium")("the operations are right in Chromium too", async () => {
  const folder = scratch();
  const from = (file) => JSON.stringify(path.join(ROOT, file));
  const script = `import { host } from ${from("lab/shared/host.ts")};
    import { tf } from ${from("lab/tensor/index.ts")};
    import { openGpu } from ${from("lab/tensor/gpu/index.ts")};
    import { faultsOf } from ${from("tests/tensor/differential.ts")};
    globalThis.faultsIn = async (names, count) => {
      host.webGpu = () => navigator.gpu;
      await tf.setBackend("cpu");
      const gpu = await openGpu();
      tf.env().set("WEBGPU_CPU_FORWARD", false);
      const faults = [];
      for (const name of names) faults.push(...(await gpu.run(() => faultsOf(name, count, ["cpu", "webgpu"], { finiteOnly: true }))));
      return [faults, gpu.backend.dispatches > 100];
    };`;
  fs.writeFileSync(path.join(folder, "test.js"), await bundle(script));
  fs.writeFileSync(path.join(folder, "index.html"), '<script src="test.js"></script>');
  const [served, browser] = [await serveFolder(folder), await launch(CHROMIUM)];
  try {
    const page = await browser.newPage();
    await page.goto(served.url);
    const names = Object.keys(OPERATIONS).filter((_, i) => process.env.MTLAB_CASES || i % 3 === 0);
    expect(await page.evaluate((given) => globalThis.faultsIn(...given), [names, CASES])).toEqual([[], true]);
  } finally {
    await browser.close();
    served.close();
  }
});
