import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { threadStarter } from "../../lab/tensor/threads";
import { everydaySentences } from "../../lab/text/corpus";
import * as library from "../../lab/toolkit";
import { tf } from "../../lab/tensor";
import { loadTranslator } from "../../lab/runs/translator";
import * as slots from "../../solutions/src";
import { BIN, mtlab, scratch } from "../support/cli";
import { onEachBackend } from "../support/models";
import { testWith } from "../support/outside";

const KEYS = "J'ai oublié mes clés à la maison.";
const ENGLISH = expect.stringMatching(/^I('ve)? (forgot|forgotten|left) my keys at home\.\n$/);
const translate = (input, ...args) => mtlab(["translate", ...args], { input });

onEachBackend((test, backend) => {
  test("the shipped model speaks English, and the run names its backend", () => {
    expect(translate(`${KEYS}\n`, "--backend", backend)).toMatchObject({
      status: 0,
      stdout: ENGLISH,
      stderr: expect.stringMatching(new RegExp(`^Backend: ${backend} \\(.PU\\)\n$`)),
    });
  });

  test("the tensor count is flat over several batches", async () => {
    const before = tf.memory().numTensors;
    const translator = await loadTranslator({ slots });
    const loaded = tf.memory().numTensors;
    for (const [search, count] of [
      ["greedy", 400],
      ["beam_search", 30],
      ["random", 30],
    ]) {
      const lines = Array.from({ length: count }, (_, i) => ["Oui.", "Il pleut.", "Merci !"][i % 3]);
      expect(await translator.translate(lines, { search })).toHaveLength(count);
      expect(tf.memory().numTensors).toBe(loaded);
    }
    translator.dispose();
    expect(tf.memory().numTensors).toBe(before);
  });
});

test("a line for a line, in order, however the text was saved or segmented", () => {
  const lines = ["Où est la gare ?", "", KEYS, "Merci.", "Où est la gare ? Merci."];
  const { stdout } = translate(lines.join("\n"));
  const out = stdout.split("\n");
  expect([out.length, out[1], `${out[2]}\n`, out[4]]).toEqual([6, "", ENGLISH, `${out[0]} ${out[3]}`]);
  const typed = lines.join("\r\n").replaceAll("'", "’").replaceAll(" ?", "\u202f?").normalize("NFD");
  expect(translate(Buffer.from(`\ufeff${typed}`, "utf16le")).stdout).toBe(stdout);
  const pieces = mtlab(["subwords", "segment", "--model", "data/model/tokenizer.json"], {
    input: lines.join("\n"),
  }).stdout;
  expect(pieces).toContain("▁");
  expect(translate(pieces).stdout).toBe(stdout);
});

test("the library names a call that it can't follow", async () => {
  await expect(library.loadTranslator({ slots, modelFile: "runs/mine" })).rejects.toThrow(
    /got \{ slots, modelFile \}/,
  );
  const translator = await library.loadTranslator({ slots });
  await expect(translator.translate(KEYS)).rejects.toThrow(/a list of lines/);
  translator.dispose();
});

test("--using solutions translates as the reference does", () => {
  const input = everydaySentences()
    .slice(0, 8)
    .map((pair) => pair.source)
    .join("\n");
  for (const search of ["random", "beam_search"]) {
    const using = translate(input, "--search", search, "--using", "solutions");
    expect(using).toMatchObject({ status: 0, stdout: translate(input, "--search", search).stdout });
  }
});

test("a sentence too long for the model is flagged by its line", () => {
  const { stdout, stderr } = translate(`Oui.\n${"le chat dort et ".repeat(30)}\n`, "--search", "greedy");
  expect(stderr).toMatch(/Line 2 .* in parts/);
  expect(stdout.split("\n")).toHaveLength(3);
});

test("a failed run leaves the output file alone, and a good one replaces it", () => {
  const file = path.join(scratch(), "text.txt");
  fs.writeFileSync(file, "earlier");
  const missing = translate(KEYS, "--output-file", file, "--model-file", "nowhere");
  expect(missing).toMatchObject({ status: 1, stderr: expect.stringContaining("no model at nowhere") });
  expect(fs.readFileSync(file, "utf8")).toBe("earlier");
  expect(translate(KEYS, "--output-file", file).status).toBe(0);
  expect(fs.readFileSync(file, "utf8")).toEqual(ENGLISH);
});

test("it answers a line before the input ends, and ends quietly when its pipe closes", async () => {
  const child = spawn(process.execPath, [BIN, "translate"]);
  let stderr = "";
  child.stderr.on("data", (data) => (stderr += data));
  child.stdin.write(`${KEYS}\n`);
  expect(String(await once(child.stdout, "data"))).toEqual(ENGLISH);
  child.stdout.destroy();
  child.stdin.write("Merci.\n");
  expect(await once(child, "exit")).toEqual([0, null]);
  expect(stderr).toMatch(/^Backend: .*\n$/);
});

testWith("cuda")("--cuda with no usable GPU says why", () => {
  const result = mtlab(["translate", "--cuda"], {
    input: "",
    env: { CUDA_VISIBLE_DEVICES: "-1", MTLAB_BACKEND: "" },
  });
  expect(result).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/no usable GPU: .*(driver|CUDA)/),
  });
});

test("threads give the same lines as one thread", () => {
  // At this beam size these are three batches, which is enough for a second thread.
  const input = everydaySentences()
    .slice(0, 100)
    .map((pair) => `${pair.source.split(" ")[0]}\n`)
    .join("");
  const [one, three] = ["1", "3"].map((workers) =>
    mtlab(["translate", "--backend", "wasm", "--beam-size", "8", "--workers", workers], { input }),
  );
  expect(three).toMatchObject({ status: 0, stdout: one.stdout });
  expect(one.stdout.match(/.+\n/g)).toHaveLength(100);
});

test("a team gives the same lines when its threads start at once, in a second job", async () => {
  const lines = everydaySentences()
    .slice(0, 100)
    .map((pair) => pair.source.split(" ")[0]);
  const translator = await loadTranslator({ slots }, { start: await threadStarter(), workers: 2 });
  const first = await translator.translate(lines, { beamSize: 16 });
  expect(await translator.translate(lines, { beamSize: 16 })).toEqual(first);
  expect(first.filter(Boolean)).toHaveLength(100);
  translator.dispose();
});
