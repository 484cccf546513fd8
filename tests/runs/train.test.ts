import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { beforeAll, expect, test, vi } from "vitest";
import { readPairs } from "../../lab/text/corpus";
import { train as trainInLibrary } from "../../lab/toolkit";
import { loadModel, readArrays } from "../../lab/storage/model-files";
import { toArrays, weightShapes } from "../../lab/translation/model/weights";
import { useBackend } from "../../lab/tensor";
import { host } from "../../lab/shared/host";
import { spawn as spawnThread } from "../../lab/shared/node/spawn";
import { threadStarter } from "../../lab/tensor/threads";
import { prepareData } from "../../lab/runs/data";
import { completeOptions } from "../../lab/runs/options/rules";
import { train } from "../../lab/runs/train";
import { loadTranslator } from "../../lab/runs/translator";
import * as metrics from "../../lab/translation/metrics";
import * as slots from "../../solutions/src";
import { BIN, mtlab, scratch } from "../support/cli";
import { toyCorpus } from "../support/models";
import { judge, testWith } from "../support/outside";

let data;
beforeAll(async () => {
  data = toyCorpus();
  await useBackend("wasm");
  vi.spyOn(console, "error").mockImplementation(() => {});
});

const run = (options, controls) =>
  train(
    { debug: true, data, vocabSize: 100, tokensPerBatch: 64, outputDir: scratch(), ...options },
    { slots, ...controls },
  );
const flags = (outputDir, backend = "wasm") =>
  `train --debug --vocab_size 100 --tokens-per-batch 64 --bleu-sentences 0 --backend ${backend}`
    .split(" ")
    .concat("--data", data, "--output-dir", outputDir);
const bytesOf = (...parts) => fs.readFileSync(path.join(...parts, "model.safetensors"));
const metricsOf = (out) =>
  fs
    .readFileSync(path.join(out, "metrics.jsonl"), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

test("the toy task is learned, and --validate-only gives the best model's perplexity on the run's own corpus", async () => {
  const outputDir = scratch();
  const result = await run({
    outputDir,
    maxTrainSteps: 160,
    evalEvery: 80,
    muonLr: 0.02,
    dropout: 0,
    tokensPerBatch: 200,
  });
  expect(result).toMatchObject({ ended: "limit", steps: 160 });
  expect(result.perplexity).toBeLessThan(1.6);
  const again = mtlab(["train", "--validate-only", "--json", "--model-file", result.modelDir]);
  expect(JSON.parse(again.stdout).perplexity).toBeCloseTo(result.perplexity, 3);
  expect(fs.readFileSync(path.join(outputDir, "report.html"), "utf8")).toContain(
    `best validation perplexity is <b>${result.perplexity.toFixed(2)}`,
  );
});

test.each([
  {
    norm: "post",
    embeddings: "untied",
    nEncoderLayers: 2,
    optimizer: "adafactor",
    batchSize: 4,
    schedule: "constant",
  },
  { separateTokenizers: true, modelType: "unigram", vocabSize: 45, learningRate: "auto", saveAs: "float16" },
  { modelType: "wordpiece", gradientAccumulationSteps: 2, schedule: "noam", numWarmupSteps: 2 },
  { modelType: "wordlevel", maxLength: 6 },
])("a model trained with %o loads and translates", async (options) => {
  const { modelDir, perplexity } = await run({ maxTrainSteps: 3, ...options });
  const translator = await loadTranslator({ slots, modelDir });
  expect(perplexity).toBeGreaterThan(1);
  expect(await translator.translate(["cent", ""], { search: "greedy" })).toEqual([expect.any(String), ""]);
  expect(translator.model.encoderLayers).toHaveLength(options.nEncoderLayers ?? 1);
  expect(translator.source === translator.target).toBe(!options.separateTokenizers);
});

for (const backend of ["wasm", "native"]) {
  testWith(...(backend === "native" ? ["native", "linux"] : ["linux"]))(
    `after SIGINT, SIGTERM and kill -9, --resume reaches an unbroken run's weights on ${backend}`,
    async () => {
      const [unbroken, broken] = [scratch(), scratch()];
      const more = [
        "--max-train-steps",
        "70",
        "--eval-every",
        "15",
        "--workers",
        "2",
        "--source-noise",
        "0.3",
      ];
      expect(mtlab([...flags(unbroken, backend), ...more]).status).toBe(0);
      for (const [signal, step] of [
        ["SIGINT", 10],
        ["SIGKILL", 30],
        ["SIGTERM", 45],
      ]) {
        const child = spawn(process.execPath, [BIN, ...flags(broken, backend), ...more, "--resume"], {
          stdio: "ignore",
        });
        const [file, exit] = [path.join(broken, "metrics.jsonl"), once(child, "exit")];
        while (
          child.exitCode === null &&
          !(fs.existsSync(file) && fs.readFileSync(file, "utf8").includes(`"step":${step},`))
        )
          await setTimeout(2);
        child.kill(signal);
        expect(await exit).toEqual(signal === "SIGKILL" ? [null, signal] : [1, null]);
      }
      expect(mtlab(["train", "--output-dir", broken, "--resume", "--backend", backend]).status).toBe(0);
      for (const folder of ["model", "checkpoints/step-70"])
        expect(bytesOf(broken, folder).equals(bytesOf(unbroken, folder))).toBe(true);
      const validations = (out) =>
        metricsOf(out).flatMap(({ step, perplexity }) => (perplexity ? [[step, perplexity]] : []));
      expect(validations(broken)).toEqual(validations(unbroken));
    },
  );
}

test("threads with the answered notebooks reach the weights that the reference reaches on one thread", async () => {
  const [threaded, inTurn] = [scratch(), scratch()];
  expect(mtlab([...flags(threaded), "--workers", "3", "--using", "solutions"]).status).toBe(0);
  await run({ outputDir: inTurn, workers: 3, bleuSentences: 0 });
  expect(bytesOf(threaded, "model").equals(bytesOf(inTurn, "model"))).toBe(true);
});

test("where there is no bfloat16, a run says so and uses float32", async () => {
  await run({ precision: "bfloat16", maxTrainSteps: 1 });
  expect(console.error).toHaveBeenCalledWith(expect.stringContaining("has no bfloat16"));
  expect(console.error).toHaveBeenCalledWith(expect.stringMatching(/^Recipe: .* float32\.$/));
});

test("a thread that dies ends the run with a message", async () => {
  const file = path.join(scratch(), "thread.js");
  fs.writeFileSync(file, "throw new Error('out of luck')");
  const options = { debug: true, data, vocabSize: 100, outputDir: scratch(), workers: 2 };
  vi.spyOn(host, "spawn").mockImplementationOnce((given) => spawnThread(file, given));
  await expect(train(options, { slots }, await threadStarter())).rejects.toThrow(
    /out of luck[^]*--workers 1/,
  );
});

test("a run isn't overwritten unasked, or resumed with other options or other data", async () => {
  const outputDir = scratch();
  await run({ outputDir, maxTrainSteps: 2 });
  fs.writeFileSync(path.join(outputDir, "notes.txt"), "mine");
  const before = bytesOf(outputDir, "model");
  await expect(run({ outputDir })).rejects.toThrow(/--resume.*--overwrite/);
  await expect(run({ modelFile: path.join(outputDir, "model") })).rejects.toThrow(/earlier run/);
  await expect(run({ outputDir, lr: 0.5 }, { resume: true })).rejects.toThrow("began with --lr 0.007");
  await expect(run({ outputDir, data: toyCorpus(300) }, { resume: true })).rejects.toThrow(
    /pairs aren't those/,
  );
  await expect(run({ outputDir, data: scratch() }, { overwrite: true })).rejects.toThrow(/train\.fr/);
  expect(bytesOf(outputDir, "model")).toEqual(before);
  await run({ outputDir, maxTrainSteps: 1 }, { overwrite: true });
  expect(fs.readdirSync(path.join(outputDir, "checkpoints"))).toEqual(["step-1"]);
  expect(fs.existsSync(path.join(outputDir, "notes.txt"))).toBe(true);
});

test("a loss gone to NaN leaves the earlier checkpoint and model whole", async () => {
  const outputDir = scratch();
  let calls = 0;
  const smoothedLoss = (...args) => slots.smoothedLoss(...args).mul(++calls > 12 ? NaN : 1);
  await expect(run({ outputDir }, { slots: { ...slots, smoothedLoss } })).rejects.toThrow("NaN at step 13");
  expect(bytesOf(outputDir, "model")).toEqual(bytesOf(outputDir, "checkpoints", "step-10"));
  expect(await run({ outputDir }, { resume: true })).toMatchObject({ steps: 20 });
});

testWith("linux")("a full disk loses no earlier checkpoint", async () => {
  const outputDir = scratch();
  await run({ outputDir, maxTrainSteps: 5, bleuSentences: 0 });
  // A small private disk gets a copy of that run, and is then filled up.
  const script = `mount -t tmpfs -o size=9m tmpfs "$1" && cp -r "$2"/. "$1" && { cat /dev/zero > "$1/filler" 2>/dev/null; truncate -s -100K "$1/filler"; }
    "$3" "$4" train --output-dir "$1" --resume --max-train-steps 8 --backend wasm; echo "exit $?"; ls "$1/checkpoints"
    rm "$1/filler"; "$3" "$4" train --output-dir "$1" --resume --backend wasm --json`;
  const { stdout, stderr } = spawnSync(
    "unshare",
    ["-rm", "sh", "-c", script, "sh", scratch(), outputDir, process.execPath, BIN],
    { encoding: "utf8" },
  );
  expect(stderr).toMatch(/the disk is full[^]*Resuming after step 5/);
  expect(stdout).toMatch(/^exit 1\nstep-5\n.*"steps":8/);
});

test("averaging gives the mean of the last checkpoints", async () => {
  const outputDir = scratch();
  const { modelDir } = await run({
    outputDir,
    maxTrainSteps: 6,
    evalEvery: 2,
    averageCheckpoints: 2,
    bleuSentences: 0,
  });
  const { config, weights } = loadModel(modelDir);
  expect(fs.readdirSync(path.join(outputDir, "checkpoints"))).toEqual(["step-4", "step-6"]);
  const [a, b] = [4, 6].map(
    (step) =>
      readArrays(path.join(outputDir, `checkpoints/step-${step}/model.safetensors`), weightShapes(config))
        .targetEmbedding.values,
  );
  expect(toArrays(weights).targetEmbedding.values).toBeAllclose(
    a.map((value, i) => (value + b[i]) / 2),
    { atol: 1e-7 },
  );
});

test("early stopping ends a run that gets worse, and the best model is kept", async () => {
  const outputDir = scratch();
  const smoothedLoss = (...args) => slots.smoothedLoss(...args).neg();
  const result = await run(
    { outputDir, evalEvery: 2, earlyStopping: 2, bleuSentences: 0 },
    { slots: { ...slots, smoothedLoss } },
  );
  expect(result).toMatchObject({ ended: "early-stopping", steps: 6 });
  expect(result.perplexity).toBe(metricsOf(outputDir).find((metrics) => metrics.perplexity).perplexity);
});

test("a small corpus keeps the model that translates best, and a run that was begun without that goes on so", async () => {
  const valid = [{ source: "un deux trois quatre", target: "one two three four" }];
  const corpus = { train: valid, valid };
  // The weights get worse, and BLEU peaks at the second validation.
  const smoothedLoss = (...args) => slots.smoothedLoss(...args).neg();
  const scores = [0, 50, 10];
  const bleu = vi.spyOn(metrics, "corpusBleu");
  const kept = async (options, controls) => {
    let validations = 0;
    bleu.mockImplementation(() => ({ score: scores[validations++] }));
    const limits = { evalEvery: 1, maxTrainSteps: 3 };
    return (await run({ ...limits, ...options }, { slots: { ...slots, smoothedLoss }, corpus, ...controls }))
      .bleu;
  };
  try {
    expect([await kept({}), await kept({ keepBest: "perplexity" })]).toEqual([50, 0]);
    const outputDir = scratch();
    await kept({ outputDir, maxTrainSteps: 1, bleuSentences: 0 });
    await kept({ outputDir, bleuSentences: 1 }, { resume: true });
    expect(fs.readFileSync(path.join(outputDir, "options.json"), "utf8")).not.toContain("keep-best");
  } finally {
    bleu.mockRestore();
  }
});

test("with a limit in minutes, the rate rises and falls within them", async () => {
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
  const smoothedLoss = (...args) => ((now += 1000), slots.smoothedLoss(...args));
  const outputDir = scratch();
  const options = { outputDir, maxTrainSteps: 10_000, maxMinutes: 1, evalEvery: 1000 };
  const { steps } = await run(options, { slots: { ...slots, smoothedLoss } }).finally(() =>
    clock.mockRestore(),
  );
  const rates = metricsOf(outputDir).flatMap(({ learningRate }) => learningRate ?? []);
  expect(steps).toBe(60);
  expect([rates[0], rates.at(-1)]).toBeAllclose([(0.01 * 51) / 54, 0.01 / 54], { atol: 1e-7 });
});

testWith("judges")("TensorBoard reads the curves", async () => {
  const outputDir = scratch();
  await run({ outputDir });
  const read = judge(
    `from tensorboard.backend.event_processing.event_accumulator import EventAccumulator
events = EventAccumulator(given).Reload()
print(json.dumps([[e.step, e.value] for tag in ["train/loss", "valid/perplexity"] for e in events.Scalars(tag)]))`,
    path.join(outputDir, "tensorboard"),
  );
  const written = ["loss", "perplexity"].flatMap((key) =>
    metricsOf(outputDir)
      .filter((m) => m[key])
      .map((m) => [m.step, m[key]]),
  );
  expect(written).toHaveLength(4);
  expect(read).toBeAllclose(written);
});

test("options come from a file as Notepad saves it, flags win, and the run records them", () => {
  const [out, file] = [scratch(), path.join(scratch(), "options.yaml")];
  fs.writeFileSync(
    file,
    Buffer.from("\ufefflearning_rate: 2e-3\r\nmax-train-steps: 1_000\r\ndropout: 0.2\r\n", "utf16le"),
  );
  expect(mtlab([...flags(out), "--config", file, "--max-train-steps", "1"]).status).toBe(0);
  const recorded = JSON.parse(fs.readFileSync(path.join(out, "options.json"), "utf8"));
  expect(recorded).toMatchObject({ version: 1, lr: 0.002, "max-train-steps": 1, dropout: 0.2 });
});

test.each([
  [["--embed-dim", "30", "--n-heads", "4"], 2, "4 heads can't share a width of 30"],
  [["--dropout", "1"], 2, "--dropout must be a number from 0 to below 1"],
  [["--separate-tokenizers", "--embeddings", "shared"], 2, "one joint tokenizer"],
  [["--cuda"], 1, "--cuda needs the native backend"],
  [["--lr", "1e30"], 1, "NaN"],
])("%j is refused with its cause", (more, status, message) => {
  const result = mtlab([...flags(scratch()), ...more]);
  expect(result).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(message) });
  expect(result.stderr).not.toMatch(/^\s+at /m);
});

test("corpus files of unequal length are refused with both counts", async () => {
  const uneven = toyCorpus();
  fs.appendFileSync(path.join(uneven, "train.en"), "one more\n");
  for (const debug of [true, false]) await expect(run({ data: uneven, debug })).rejects.toThrow(/400.*401/);
});

test("a corpus streamed from its files gives the ids that it gives from memory", async () => {
  const options = completeOptions({ data: toyCorpus(900), vocabSize: 100 });
  const [train, valid] = ["train", "valid"].map((part) => readPairs(options.data, part, "fr", "en"));
  const streamed = await prepareData(options, {}, () => {});
  const held = await prepareData(options, { corpus: { train, valid } }, () => {});
  expect([streamed.train.length, streamed.fingerprint]).toEqual([900, held.fingerprint]);
});

test("--using unfinished notebooks says so", () => {
  expect(mtlab([...flags(scratch()), "--workers", "2", "--using", "notebooks"])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/not written|unfinished/),
  });
});

test("a second run is kept out of a folder in use, and out of its model's", async () => {
  const [outputDir, modelFile] = [scratch(), scratch()];
  const others = [];
  const onMetrics = () =>
    others.length ||
    others.push(
      mtlab([...flags(outputDir), "--overwrite"]),
      mtlab([...flags(scratch()), "--model-file", modelFile, "--overwrite"]),
    );
  await run({ outputDir, modelFile, maxTrainSteps: 2 }, { onMetrics });
  for (const other of others)
    expect(other).toMatchObject({ status: 1, stderr: expect.stringContaining("Another run") });
  expect([others.length, ...fs.readdirSync(outputDir).filter((name) => name.startsWith("."))]).toEqual([2]);
});

test("a notebook's stop button saves the run, its curve comes back, and TensorBoard's file only grows", async () => {
  const outputDir = scratch();
  let calls = 0;
  const smoothedLoss = (...args) => {
    if (++calls === 14) throw Object.assign(new Error("stopped"), { name: "Interrupted" });
    return slots.smoothedLoss(...args);
  };
  await expect(run({ outputDir }, { slots: { ...slots, smoothedLoss } })).rejects.toThrow("stopped");
  expect(fs.readdirSync(path.join(outputDir, "checkpoints"))).toEqual(["step-13"]);
  const events = () =>
    fs
      .readdirSync(path.join(outputDir, "tensorboard"))
      .map((name) => fs.statSync(path.join(outputDir, "tensorboard", name)));
  const [before] = events();
  for (const time of ["resumed", "finished"]) {
    const seen = [];
    await run({ outputDir }, { resume: true, onMetrics: ({ step }) => seen.push(step) });
    expect(seen, time).toEqual([10, 10, 20, 20]);
  }
  expect(events().map(({ ino, size }) => [ino, size > before.size])).toEqual([[before.ino, true]]);
});

test("the library's errors name options, not flags", async () => {
  await expect(trainInLibrary({ embedDim: 30, nHeads: 4 }, { slots })).rejects.toThrow(
    "Change embedDim or nHeads.",
  );
  await expect(trainInLibrary({ layers: 2 }, { slots })).rejects.toThrow("`mtlab train --help`");
});

test("Chinese validation text is scored by its characters", async () => {
  const pairs = ["一二三四五", "六七八九十"].map((target, i) => ({ source: `phrase ${i}`, target }));
  const { bleu } = await run(
    { maxTrainSteps: 40, evalEvery: 40, dropout: 0, vocabSize: 25 },
    { corpus: { train: pairs, valid: pairs } },
  );
  expect(bleu).toBeCloseTo(100);
});
