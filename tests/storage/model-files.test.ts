import fc from "fast-check";
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { UserError } from "../../lab/shared/errors";
import { loadModel, saveModel, SHIPPED_MODEL } from "../../lab/storage/model-files";
import { toArrays } from "../../lab/translation/model/weights";
import { decodeSafetensors, encodeSafetensors } from "../../lab/tensor/safetensors";
import { useBackend } from "../../lab/tensor";
import { scratch } from "../support/cli";
import { tinyModel } from "../support/models";
import { judge, testWith } from "../support/outside";

beforeAll(() => useBackend("wasm"));

function saved() {
  const [folder, { config, weights }] = [path.join(scratch(), "model"), tinyModel()];
  saveModel(folder, { config, weights: toArrays(weights), tokenizers: { source: "{}", target: "{}" } });
  return { folder, config, weights };
}

test("a model loads as it was saved, by its folder, its run's folder or its weights file", () => {
  const { folder, config, weights } = saved();
  for (const name of [folder, path.dirname(folder), path.join(folder, "model.safetensors")]) {
    const loaded = loadModel(name);
    expect(loaded.config).toEqual(config);
    expect(toArrays(loaded.weights)).toEqual(toArrays(weights));
  }
});

testWith("judges")("the safetensors library reads our files, and rounds to half precision as we do", () => {
  const values = Float32Array.of(0, 1, -2.5, 0.1, 1e-7, -3e-5, 2047.9, 65_000, 0.99999);
  const file = path.join(scratch(), "x.safetensors");
  fs.writeFileSync(file, encodeSafetensors({ x: { shape: [3, 3], values } }, "F16"));
  const [read, rounded] = judge(
    `import numpy, safetensors.numpy as st
print(json.dumps([st.load_file(given[0])["x"].ravel().tolist(), numpy.array(given[1]).astype("float16").tolist()]))`,
    [file, [...values]],
  );
  expect(read).toEqual(rounded);
  expect([...decodeSafetensors(fs.readFileSync(file), { x: [3, 3] }, file).x.values]).toEqual(rounded);
});

const editConfig = (changes) => (bytes) => JSON.stringify({ ...JSON.parse(bytes), ...changes });

test.each([
  ["model.safetensors", (bytes) => bytes.subarray(0, -9), /model.safetensors is damaged: it is cut short/],
  ["model.safetensors", () => "", /cut short/],
  ["model.safetensors", (bytes) => bytes.fill(255, bytes.length - 4), /holds NaN/],
  ["model.safetensors", () => "version https://git-lfs.github.com/spec/v1", /Git LFS/],
  ["config.json", () => "{", /config.json is damaged/],
  ["config.json", editConfig({ version: 5 }), /format version 5/],
  ["config.json", editConfig({ heads: 5 }), /5 heads can't share a width of 12/],
  ["config.json", editConfig({ hiddenDim: 11 }), /has shape \[12,10\]/],
  ["config.json", editConfig({ decoderLayers: 1 }), /no place for/],
])("damage to %s is named (%#)", (name, damage, message) => {
  const file = path.join(saved().folder, name);
  fs.writeFileSync(file, damage(fs.readFileSync(file)));
  expect(() => loadModel(path.dirname(file))).toThrow(message);
});

test("whatever bytes change, a model loads or gets a message", () => {
  const { folder } = saved();
  for (const file of ["model.safetensors", "config.json"].map((name) => path.join(folder, name))) {
    const whole = fs.readFileSync(file);
    const edit = fc.tuple(
      fc.nat(Math.min(whole.length, 7000) - 1),
      fc.constantFrom(0, 255, ...Buffer.from('09-e,[]{}"')),
    );
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const bytes = Buffer.from(whole);
      for (const [at, byte] of edits) bytes[at] = byte;
      fs.writeFileSync(file, bytes);
      try {
        loadModel(folder).dispose();
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 250 });
    fs.writeFileSync(file, whole);
  }
});

test("the shipped model is within 12 MB", () => {
  const sizes = fs.readdirSync(SHIPPED_MODEL).map((name) => fs.statSync(path.join(SHIPPED_MODEL, name)).size);
  expect(sizes.reduce((a, b) => a + b)).toBeLessThanOrEqual(12e6);
});
