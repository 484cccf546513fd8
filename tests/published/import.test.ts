// Small models that Transformers built, saved and ran: see tests/fixtures/published/make.py.
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { dense, everydaySentences, loadLanguageModel, loadTranslator, tf } from "../../lab";
import { encodeSafetensors, readHeader, toFloats } from "../../lab/tensor/safetensors";
import { analyze } from "../../lab/tools/demo/analyze";
import { importModel } from "../../lab/published/convert/import-model";
import { BOS, EOS } from "../../lab/text/tokenizer/special";
import { createDecoder } from "../../lab/translation/model/decoder";
import { translateIds } from "../../lab/translation/translate/search";
import * as slots from "../../solutions/src";
import { withOptionalSettings } from "../../lab/classroom/answers/optional-settings";
import { mtlab, ROOT, scratch } from "../support/cli";
import { onEachBackend } from "../support/models";
import { judge, testWith } from "../support/outside";

const FIXTURES = path.join(ROOT, "tests/fixtures/published");
const EXPECTED = JSON.parse(fs.readFileSync(path.join(FIXTURES, "expected.json"), "utf8"));
const FRENCH = { sourceLang: "fr", targetLang: "en" };
vi.spyOn(console, "error").mockImplementation(() => {});

async function imported(from, options = FRENCH) {
  const out = scratch();
  await importModel(from, { out, ...options });
  return out;
}
const folders = {};
const modelDirOf = (name) => (folders[name] ??= imported(path.join(FIXTURES, name)));

/** A copy of a fixture, with some files replaced, changed by a function or, for null, removed. */
function changed(name, changes) {
  const folder = scratch();
  fs.cpSync(path.join(FIXTURES, name), folder, { recursive: true });
  for (const [file, change] of Object.entries(changes)) {
    const at = path.join(folder, file);
    if (change === null) fs.rmSync(at);
    else fs.writeFileSync(at, typeof change === "function" ? change(fs.readFileSync(at)) : change);
  }
  return folder;
}
const configured = (name, settings) =>
  changed(name, { "config.json": (old) => JSON.stringify({ ...JSON.parse(old), ...settings }) });
const pickled = (file) => fs.readFileSync(path.join(FIXTURES, file));

// See tests/fixtures/published/make_variants.py.
const VARIANTS = JSON.parse(pickled("variants/expected.json"));

function variant(name, changes = {}) {
  const { base, removed } = VARIANTS[name];
  const own = fs.readdirSync(path.join(FIXTURES, "variants", name));
  const files = Object.fromEntries(own.map((file) => [file, pickled(`variants/${name}/${file}`)]));
  for (const [file, settings] of Object.entries(changes))
    files[file] = settings && JSON.stringify({ ...JSON.parse(files[file]), ...settings });
  return changed(base, { ...Object.fromEntries(removed.map((file) => [file, null])), ...files });
}

/** A fixture with one more tensor, whose values are `value(index)`. */
function withTensor(name, tensor, shape, value) {
  const add = (bytes) => {
    const { header, data } = readHeader(bytes, (why) => new Error(why));
    const arrays = {
      [tensor]: { shape, values: Float32Array.from({ length: shape[0] * shape[1] }, (_, i) => value(i)) },
    };
    for (const [key, { shape, dtype, data_offsets: span }] of Object.entries(header))
      if (span) arrays[key] = { shape, values: toFloats(data.subarray(...span), dtype) };
    return encodeSafetensors(arrays);
  };
  return changed(name, { "model.safetensors": add });
}

test.each(Object.keys(VARIANTS))("%s scores as in Transformers", async (name) => {
  const { pairs } = VARIANTS[name];
  const translator = await loadTranslator({ slots, modelDir: await imported(variant(name)) });
  expect((await translator.score(pairs)).map(({ logProb }) => logProb)).toBeAllclose(
    pairs.map(({ score }) => score),
    { rtol: 2e-5 },
  );
  translator.dispose();
});

test("a reply ends with a token that holds a full stop and a line break", async () => {
  const { model, source, target } = await loadTranslator({
    slots,
    modelDir: await imported(variant("qwen2-base")),
  });
  const decoder = createDecoder(slots, model, await source.encode(["Oui.", "Oui."]));
  decoder.step([BOS, BOS]);
  const [ended, open] = decoder.step([".Ċ", "."].map(target.idOf));
  expect([ended[EOS], Math.max(...ended.subarray(EOS + 1))]).toEqual([0, -Infinity]);
  expect(open[EOS]).toBeLessThan(-1);
});

test("a folder that Transformers saved is no model yet, and the message says what to do", async () => {
  await expect(loadTranslator({ slots, modelDir: path.join(FIXTURES, "t5") })).rejects.toThrow(
    /mtlab import/,
  );
});

test("an answer that passes over scaled positions is told so", async () => {
  const languageStep = (
    { embedding, blocks, finalGain, outputEmbedding, heads, keyHeads, headWidth, rotaryBase, epsilon },
    ...rest
  ) =>
    slots.languageStep(
      { embedding, blocks, finalGain, outputEmbedding, heads, keyHeads, headWidth, rotaryBase, epsilon },
      ...rest,
    );
  const modelDir = await imported(variant("llama3"));
  const translator = await loadTranslator({ slots: { ...slots, languageStep }, modelDir });
  await expect(translator.translate(["Oui."])).rejects.toThrow(/Multiply the angles/);
});

test("Marian's positions may be in its file", async () => {
  const sinusoid = (i) => Math[i % 12 < 6 ? "sin" : "cos"](Math.floor(i / 12) / 10_000 ** ((i % 6) / 6));
  const folder = await imported(
    withTensor("marian", "model.encoder.embed_positions.weight", [128, 12], sinusoid),
  );
  const [ours, same] = [folder, await modelDirOf("marian")].map((it) =>
    fs.readFileSync(path.join(it, "model.safetensors")),
  );
  expect(ours.equals(same)).toBe(true);
});

test("Marian is held to its languages, and only the first T5 models to their list", async () => {
  const marian = path.join(FIXTURES, "marian");
  await expect(imported(marian, { sourceLang: "en", targetLang: "de" })).rejects.toThrow(
    /from French, not English/,
  );
  await expect(imported(marian, { targetLang: "de" })).rejects.toThrow(/into English, not German/);
  await imported(marian, { sourceLang: "fra", targetLang: "en-GB" });
  const from = (source_lang) =>
    changed("marian", { "tokenizer_config.json": JSON.stringify({ source_lang, target_lang: "en" }) });
  for (const group of ["ROMANCE", "mul", "roa", "es+fr"]) await imported(from(group));
  await expect(imported(from("es+it"))).rejects.toThrow(/from Spanish or Italian, not French/);

  const listing = configured("t5", { task_specific_params: { translation_en_to_de: {} } });
  await imported(listing);
  expect(console.error).toHaveBeenCalledWith(
    expect.stringMatching(/doesn't say that it translates fr to en/),
  );
  const first = path.join(scratch(), "t5-small");
  fs.cpSync(listing, first, { recursive: true });
  await expect(imported(first)).rejects.toThrow(/It lists en to de/);
});

onEachBackend((test) => {
  for (const [name, cases] of Object.entries(EXPECTED)) {
    test(`${name} scores and translates as in Transformers, and leaves no tensor behind`, async () => {
      const before = tf.memory().numTensors;
      const translator = await loadTranslator({ slots, modelDir: await modelDirOf(name) });
      const scores = await translator.score(cases);
      expect(scores.map(({ logProb }) => logProb)).toBeAllclose(
        cases.map(({ score }) => score),
        { rtol: 2e-5 },
      );
      const lines = cases.map(({ source }) => source);
      const spaced = (text) => text.replace(/\s+/g, " ").trim();
      const greedy = await translator.translate(lines, { search: "greedy" });
      expect(greedy.map(spaced)).toEqual(cases.map((it) => spaced(it.greedy)));
      // A beam moves rows about, in a batch with padding.
      expect((await translator.translate(lines))[0]).toBe((await translator.translate([lines[0]]))[0]);
      const { perplexity, tokens } = await translator.perplexity(cases);
      expect(-Math.log(perplexity) * tokens).toBeAllclose(cases.reduce((sum, { score }) => sum + score, 0));
      translator.dispose();
      expect(tf.memory().numTensors).toBe(before);
    });
  }
});

test.each([
  "return tf.add(tf.matMul(tf.maximum(tf.add(tf.matMul(x, expand.weight), expand.bias), 0), contract.weight), contract.bias);",
  "const h = expand.bias.reshape([1, 1, -1]).add(x.matMul(expand.weight)); return dense(h.mul(h.greater(0)), contract);",
  "const h = dense(x, expand); return dense(tf.where(h.greater(0), h, tf.zerosLike(h)), contract);",
  "return dense(tf.fused.matMul({ a: x, b: expand.weight, bias: expand.bias, activation: 'relu' }), contract);",
])("Marian's swish reaches a block that is written as: %s", async (body) => {
  const { model, dispose } = await loadTranslator({ slots, modelDir: await modelDirOf("marian") });
  const plain = new Function("tf", "dense", "x", "{ expand, contract }", body);
  const feedForward = withOptionalSettings("feedForward", (...args) => plain(tf, dense, ...args));
  const [x, weights] = [tf.randomNormal([2, 3, 12], 0, 1, "float32", 1), model.encoderLayers[0].feedForward];
  expect(feedForward(x, weights)).toBeAllclose(slots.feedForward(x, weights));
  expect(plain(tf, dense, x, weights)).not.toBeAllclose(slots.feedForward(x, weights));
  dispose();
});

test.each(["marian", "t5", "llama"])("the demo shows %s's attention", async (name) => {
  const translator = await loadTranslator({ slots, modelDir: await modelDirOf(name) });
  const { attention, source, target } = await analyze(slots, translator, {
    text: "Oui.",
    beamSize: 2,
    lengthPenalty: 1,
  });
  const { heads, encoderLayers, decoderLayers } = translator.config;
  const shapeOf = (maps) => [maps.length, maps[0].length, maps[0][0].length, maps[0][0][0].length];
  expect(shapeOf(attention.encoder)).toEqual([encoderLayers, heads, source.length, source.length]);
  expect(shapeOf(attention.cross)).toEqual([decoderLayers, heads, target.length - 1, source.length]);
  expect(attention.decoder[0][0][0][1]).toBe(0);
});

test("an overlong line is translated in parts, each behind the prefix", async () => {
  const translator = await loadTranslator({ slots, modelDir: await modelDirOf("marian-multilingual") });
  const [one, many] = await translator.translate(["Le chat dort.", "Le chat dort. ".repeat(20)], {
    search: "greedy",
  });
  expect(many).toBe(new Array(20).fill(one).join(" "));
});

test("a language model loads with its own ids and chat template", async () => {
  const { model, tokenizer, ends } = await loadLanguageModel(await modelDirOf("llama"));
  expect([model.blocks.length, model.keyHeads, ends]).toEqual([2, 2, [1]]);
  expect(await tokenizer.applyChatTemplate([{ role: "user", content: "Hi" }])).toContain("user\nHi<|end|>");
  await expect(loadLanguageModel(await modelDirOf("t5"))).rejects.toThrow(/no language model/);
});

test.each(["zipped.bin", "older.bin"])("pytorch_model.bin, as %s, gives the same weights", async (file) => {
  const folder = changed("marian", { "model.safetensors": null, "pytorch_model.bin": pickled(file) });
  const [ours, same] = [await imported(folder), await modelDirOf("marian")].map((it) =>
    fs.readFileSync(path.join(it, "model.safetensors")),
  );
  expect(ours.equals(same)).toBe(true);
});

const asPickle = (bytes) => changed("marian", { "model.safetensors": null, "pytorch_model.bin": bytes });

test.each([
  [/type "bert"/, () => configured("t5", { model_type: "bert" })],
  [/quantized/, () => configured("llama", { quantization_config: { bits: 4 } })],
  [
    /rope_scaling is \{"rope_type":"yarn"/,
    () => configured("llama", { rope_scaling: { rope_type: "yarn", factor: 2 } }),
  ],
  [/dense_act_fn is "silu"/, () => configured("t5-gated", { dense_act_fn: "silu" })],
  [/is_gated_act is true/, () => configured("t5", { is_gated_act: true })],
  [/partial_rotary_factor is 0.5/, () => configured("llama", { partial_rotary_factor: 0.5 })],
  [/no place for the tensor layers\.1\..*8 more/, () => configured("llama", { num_hidden_layers: 1 })],
  [/no place for the tensor layers.*_proj.bias/, () => configured("qwen2", { model_type: "llama" })],
  [/lacks layers.0.self_attn.q_proj.bias/, () => configured("llama", { attention_bias: true })],
  [
    /learned positions/,
    () => withTensor("marian", "model.decoder.embed_positions.weight", [128, 12], Math.sin),
  ],
  [/different embeddings/, () => withTensor("t5", "decoder.embed_tokens.weight", [110, 12], Math.sin)],
  [/forced_bos_token_id/, () => configured("marian", { forced_bos_token_id: 5 })],
  [/peft_type is "IA3"/, () => variant("marian-lora", { "adapter_config.json": { peft_type: "IA3" } })],
  [
    /init_lora_weights is "pissa"/,
    () => variant("marian-lora", { "adapter_config.json": { init_lora_weights: "pissa" } }),
  ],
  [
    /layer_replication is/,
    () => variant("marian-lora", { "adapter_config.json": { layer_replication: [[0, 1]] } }),
  ],
  [
    /lora_magnitude_vector of the adapter/,
    () => variant("t5-dora", { "adapter_config.json": { use_dora: false } }),
  ],
  [
    /has no adapter_model.safetensors/,
    () => changed("t5", { "adapter_config.json": '{"peft_type":"LORA"}' }),
  ],
  [/an adapter alone/, () => path.join(FIXTURES, "variants/marian-lora")],
  [
    /too large: its 6,\d+ million weights/,
    () => configured("llama", { hidden_size: 4096, intermediate_size: 16384, num_hidden_layers: 32 }),
  ],
  [/has the shape \[20,12\], and config.json asks for \[24,12\]/, () => configured("t5", { d_ff: 24 })],
  [/cut short/, () => changed("t5", { "model.safetensors": (bytes) => bytes.subarray(0, -100) })],
  [/cut short/, () => asPickle(pickled("older.bin").subarray(0, -100))],
  [/cut short/, () => asPickle(pickled("zipped.bin").subarray(0, 9000))],
  [/git lfs pull/, () => asPickle("version https://git-lfs.github.com/spec/v1\n")],
  [
    /asks to run builtins.print, and mtlab runs nothing/,
    () => asPickle(Buffer.from("\x80\x02cbuiltins\nprint\n)R.", "latin1")),
  ],
  [/has no weights/, () => changed("t5", { "model.safetensors": null })],
  [/has no source.spm/, () => changed("marian", { "source.spm": null })],
  [
    /outside the model/,
    () => changed("llama", { "model.safetensors.index.json": '{"weight_map":{"a":"../a"}}' }),
  ],
  [/an mtlab model already/, () => path.join(ROOT, "data/model")],
])("refuses with %s, and writes nothing", async (message, folder) => {
  const out = scratch();
  const error = await importModel(folder(), { out, ...FRENCH }).catch((thrown) => thrown);
  expect([error.name, error.message]).toEqual([
    expect.stringMatching(/^Us(er|age)Error$/),
    expect.stringMatching(message),
  ]);
  expect(fs.readdirSync(out)).toEqual([]);
});

test("asks for the languages where there is a choice, and keeps what is in --out", async () => {
  await expect(imported(path.join(FIXTURES, "t5"), {})).rejects.toThrow(/--source-lang en --target-lang fr/);
  await expect(imported(path.join(FIXTURES, "marian-multilingual"), {})).rejects.toThrow(
    /--target-lang: eng, deu/,
  );
  await expect(importModel(path.join(FIXTURES, "marian"), { out: await modelDirOf("t5") })).rejects.toThrow(
    /--force/,
  );
  const folder = changed("marian", {});
  await expect(importModel(folder, { out: folder, force: true })).rejects.toThrow(/read from/);
});

describe("from a Hub on loopback", () => {
  let served, requests;
  const server = http.createServer(({ url, headers }, response) => {
    requests.push(url);
    const [, name, file] = /^\/(\w+\/\w+)\/resolve\/main\/(.+)/.exec(url);
    if (name === "a/gated" && headers.authorization !== "Bearer yes") return response.writeHead(401).end();
    if (!fs.existsSync(path.join(served, file))) return response.writeHead(404).end();
    response.end(fs.readFileSync(path.join(served, file)));
  });
  beforeAll(() => once(server.listen(0, "127.0.0.1"), "listening"));
  afterAll(() => void (server.close(), vi.unstubAllEnvs()));
  beforeEach(() => {
    [served, requests] = [
      changed("t5", { "README.md": "---\r\ntags:\r\n- x\r\nlicense: cc-by-4.0\r\n---\r\n" }),
      [],
    ];
    const env = {
      HF_ENDPOINT: `http://127.0.0.1:${server.address().port}`,
      MTLAB_HOME: scratch(),
      HF_TOKEN: "",
      HF_HOME: scratch(),
      HF_HUB_OFFLINE: "",
      no_proxy: "127.0.0.1",
    };
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  });

  test("shows the licence, and fetches each file once", async () => {
    const { config } = await importModel("a/b", { out: scratch(), ...FRENCH });
    expect(config.published).toMatchObject({ name: "a/b", licence: "cc-by-4.0" });
    requests = [];
    await imported("a/b");
    expect(requests).toEqual([]);
  });

  test("a gated model needs a token", async () => {
    await expect(imported("a/gated")).rejects.toThrow(/gated.*HF_TOKEN/);
    vi.stubEnv("HF_TOKEN", "yes");
    await imported("a/gated");
  });

  test("the token of hf auth login counts too", async () => {
    fs.writeFileSync(path.join(process.env.HF_HOME, "token"), "yes\n");
    await imported("a/gated");
  });

  test("a broken download isn't kept", async () => {
    served = changed("t5", { "model.safetensors": (bytes) => bytes.subarray(0, 5000) });
    await expect(imported("a/b")).rejects.toThrow(/^The downloaded model.safetensors can't be used/);
    served = path.join(FIXTURES, "t5");
    await imported("a/b");
  });

  test("a model that is too large is refused before its weights are fetched", async () => {
    served = configured("t5", { d_model: 4096, d_ff: 16384, num_layers: 24 });
    await expect(imported("a/b")).rejects.toThrow(/too large/);
    expect(requests.join()).not.toMatch(/safetensors/);
  });
});

testWith("judges")("CTranslate2 runs an exported model with the same greedy output", async () => {
  const lines = everydaySentences()
    .slice(0, 20)
    .map(({ source }) => source);
  for (const modelDir of [path.join(ROOT, "data/model"), await modelDirOf("marian")]) {
    const out = scratch();
    expect(mtlab(["export", modelDir, "--out", out]).stderr).toBe("");
    const { model, source, target } = await loadTranslator({ slots, modelDir });
    const sources = await source.encode(lines);
    const theirs = judge(
      `import ctranslate2
translator = ctranslate2.Translator(given["out"], compute_type="float32", intra_threads=1)
print(json.dumps([translator.translate_batch([row], beam_size=1, min_decoding_length=0, max_decoding_length=2 * len(row) + 10)[0].hypotheses[0] for row in given["rows"]]))`,
      { out, rows: sources.map((ids) => ids.map(source.piece)) },
    );
    expect(theirs).toEqual(
      translateIds(slots, model, sources, { search: "greedy" }).map((ids) => ids.map(target.piece)),
    );
  }
  expect(mtlab(["export", await modelDirOf("t5"), "--out", scratch()]).stderr).toMatch(
    /T5 model, which mtlab only translates with/,
  );
});
