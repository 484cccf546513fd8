// `mtlab export --to transformers`. CI has no PyTorch, so what it gave for each export is stored with that export's hash.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test, vi } from "vitest";
import { everydaySentences, tf } from "../../lab";
import { exportModel } from "../../lab/published/convert/export-model";
import { importModel } from "../../lab/published/convert/import-model";
import { sha256 } from "../../lab/shared/hash";
import { seededRandom } from "../../lab/shared/random";
import { loadModel, loadVocabularies, readConfig, saveModel } from "../../lab/storage/model-files";
import { useBackend } from "../../lab/tensor";
import { BOS, EOS, PAD, UNK } from "../../lab/text/tokenizer/special";
import { loadSubwords, MODEL_TYPES, trainSubwords } from "../../lab/text/tokenizer/subwords";
import { sourceTensor } from "../../lab/translation/model/batch";
import { toArrays } from "../../lab/translation/model/weights";
import { translateIds } from "../../lab/translation/translate/search";
import { asLine } from "../../lab/translation/translate/translate";
import * as slots from "../../solutions/src";
import { mtlab, ROOT, scratch } from "../support/cli";
import { randomWeights, TINY } from "../support/models";
import { judge, shared, testWith } from "../support/outside";

const FIXTURES = path.join(ROOT, "tests/fixtures");
vi.spyOn(console, "error").mockImplementation(() => {});

async function saved(changes, source, target = source) {
  await useBackend("wasm");
  const isJoint = source === target;
  const sizes = { jointVocabulary: isJoint, sourceVocabSize: source.size, targetVocabSize: target.size };
  const config = { ...TINY, ...sizes, embeddings: isJoint ? "shared" : "tied", ...changes };
  const folder = scratch();
  const weights = toArrays(randomWeights(config, seededRandom(1)));
  saveModel(folder, { config, weights, tokenizers: { source: source.json(), target: target.json() } });
  return folder;
}

async function imported(name) {
  const out = scratch();
  await importModel(path.join(FIXTURES, "published", name), { out, sourceLang: "fr", targetLang: "en" });
  return out;
}

async function exported(folder) {
  const out = scratch();
  await exportModel(folder, { to: "transformers", out });
  return out;
}

test("Transformers gives our logits and our greedy tokens, for each kind of model", async () => {
  const words = (text) => trainSubwords([text], { modelType: "wordlevel", vocabSize: 20 });
  const [french, english] = [await words("le chat noir dort ici"), await words("the cat sleeps")];
  const models = {};
  for (const postNorm of [false, true]) {
    const norm = postNorm ? "post" : "pre";
    models[`${norm} shared`] = await saved({ postNorm }, french);
    models[`${norm} tied swish`] = await saved({ postNorm, embeddings: "tied", activation: "swish" }, french);
    models[`${norm} untied gelu`] = await saved(
      { postNorm, embeddings: "untied", activation: "gelu" },
      french,
    );
    models[`${norm} two vocabularies`] = await saved({ postNorm }, french, english);
  }
  const folders = {};
  for (const [name, folder] of Object.entries(models)) folders[name] = await exported(folder);
  const hashOf = (name) =>
    ["config.json", "generation_config.json", "model.safetensors"]
      .map((file) => sha256(fs.readFileSync(path.join(folders[name], file)), 8))
      .join("");

  const lines = ["le chat noir dort là", "ici"];
  const target = [BOS, 5, 3, 4];
  const file = path.join(FIXTURES, "exported/logits.json");
  if (process.env.MTLAB_TORCH_PYTHON) {
    const input = JSON.stringify({ folders, lines, target });
    const script = path.join(FIXTURES, "exported/run.py");
    const made = JSON.parse(
      execFileSync(process.env.MTLAB_TORCH_PYTHON, [script], { input, encoding: "utf8" }),
    );
    for (const name of Object.keys(folders)) made.models[name].hash = hashOf(name);
    fs.writeFileSync(file, `${JSON.stringify(made)}\n`);
  }

  const recorded = JSON.parse(fs.readFileSync(file, "utf8")).models;
  const sources = await french.encode(lines);
  for (const [name, folder] of Object.entries(models)) {
    const { hash, logits, greedy } = recorded[name];
    expect(hashOf(name), `${name} has changed: record it again with MTLAB_TORCH_PYTHON`).toBe(hash);
    const { model, config } = loadModel(folder);
    const ours = slots.transformer(
      model,
      sourceTensor(sources),
      tf.tensor([target, target], [2, 4], "int32"),
    );
    const theirs = tf.tensor(logits).reshape([2, -1]).slice([0, 0], [2, config.targetVocabSize]);
    expect(theirs).toBeAllclose(ours.gather(3, 1), { atol: 1e-4 });
    const found = translateIds(slots, model, sources, { search: "greedy" });
    expect(greedy.map((ids) => (ids.includes(EOS) ? ids.slice(0, ids.indexOf(EOS)) : ids))).toEqual(
      found.map((ids) => ids.slice(0, 10)),
    );
  }
});

const fuseUnknown = (ids) => ids.filter((id, i) => id !== UNK || ids[i - 1] !== UNK);

/** AutoTokenizer must read each source, read each label and write each translation as these models do. */
async function expectSameTokenizers(models) {
  const lines = [
    ...everydaySentences()
      .slice(0, 10)
      .map(({ source }) => source),
    ...["", "  L’été\u202f! ", "12 °C à 北京 🙂"],
  ];
  const given = [];
  const expected = [];
  for (const folder of models) {
    const config = readConfig(folder);
    const { source, target } = await loadVocabularies(folder, config);
    const labels = await target.encode(lines);
    const outputs = [...labels, [3, 4, 3, 3], Array.from({ length: 300 }, (_, i) => (i * 7) % target.size)];
    given.push({ folder: await exported(folder), outputs: outputs.map((ids) => [BOS, ...ids, EOS, PAD]) });
    const shift = config.jointVocabulary ? 0 : target.size - 4;
    expected.push({
      sources: (await source.encode(lines)).map((ids) => [
        ...ids.map((id) => (id < 4 ? id : id + shift)),
        EOS,
      ]),
      // Pieces that a Marian model can't write become <unk>. Hugging Face's Unigram makes one of several in a row.
      labels: labels.map((ids) => [...(config.published?.unknown ? fuseUnknown(ids) : ids), EOS]),
      texts: (await target.decode(outputs)).map(asLine),
      typedSpecials: [],
    });
  }
  const theirs = judge(
    `import os
from transformers import AutoTokenizer
def run(folder, outputs):
    both = AutoTokenizer.from_pretrained(folder)
    target = AutoTokenizer.from_pretrained(folder, subfolder="target") if os.path.isdir(folder + "/target") else both
    return dict(sources=both(given["lines"]).input_ids, labels=target(text_target=given["lines"]).input_ids,
                texts=both.batch_decode(outputs, skip_special_tokens=True),
                typedSpecials=[id for id in both("un </s> a<s><pad> [CLS] <|endoftext|>").input_ids[:-1] if id < 3])
print(json.dumps([run(**model) for model in given["models"]]))`,
    { lines, models: given },
  );
  theirs.forEach((result, i) => expect(result, `model ${i}`).toEqual(expected[i]));
}

testWith("judges", "shared")("AutoTokenizer equals each kind of tokenizer, joint or separate", async () => {
  const text = everydaySentences().flatMap(({ source, target }) => [source, target]);
  const kinds = [];
  for (const modelType of MODEL_TYPES)
    for (const pretokenized of [false, true])
      kinds.push(await trainSubwords(text, { modelType, pretokenized, vocabSize: 200 }));
  for (const name of ["bert-base-uncased", "gpt2", "t5-base"])
    kinds.push(await loadSubwords(shared("tokenizers", `${name}.tokenizer.json`)));
  const models = [path.join(ROOT, "data/model")];
  for (const name of ["marian", "marian-separate", "marian-multilingual"]) models.push(await imported(name));
  for (const [i, kind] of kinds.entries())
    models.push(await saved({ embedDim: 6 }, kind), await saved({ embedDim: 6 }, kinds.at(i - 3), kind));
  await expectSameTokenizers(models);
});

test("the command writes nothing for a model that it can't export, and replaces nothing unasked", async () => {
  const out = path.join(scratch(), "out");
  const run = (model) => mtlab(["export", model, "--to", "transformers", "--out", out]);
  expect(run(await imported("t5")).stderr).toMatch(/T5 model, which mtlab only translates with/);
  expect(fs.existsSync(out)).toBe(false);
  expect(run("shipped").stdout).toContain("holds the model for Transformers");
  expect(run("shipped").stderr).toMatch(/exists already/);
});
