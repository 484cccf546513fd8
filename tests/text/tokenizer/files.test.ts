import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { seededRandom } from "../../../lab/shared/random";
import {
  decoders,
  loadTokenizer,
  models,
  normalizers,
  postProcessors,
  preTokenizers,
  trainTokenizer,
} from "../../../lab/text/tokenizer";
import { ORDINARY_TEXT } from "../../../lab/text/tokenizer/pipeline/presets";
import { ROOT, scratch } from "../../support/cli";
import { awkwardLines, tinyBert } from "./samples";

function folderWith(files) {
  const folder = scratch();
  for (const [name, content] of Object.entries(files)) fs.writeFileSync(path.join(folder, name), content);
  return folder;
}

test("a file and a folder give back what was saved", async () => {
  const tokenizer = tinyBert();
  tokenizer.addSpecialTokens({ image: { content: "<img>", leftStrip: true } });
  Object.assign(tokenizer, {
    chatTemplate: "{{ image_token }}",
    defaults: { modelMaxLength: 9, paddingSide: "left" },
  });
  const folder = folderWith({ "chat_template.jinja": "stale" });
  tokenizer.save(folder);
  tokenizer.save(path.join(folder, "é b", "one.json"));
  const [whole, bare] = [
    await loadTokenizer(folder),
    await loadTokenizer(path.join(folder, "é b", "one.json")),
  ];
  expect([whole.toJSON(), bare.toJSON()]).toEqual([tokenizer.toJSON(), tokenizer.toJSON()]);
  expect([whole.specialTokens, whole.defaults]).toEqual([tokenizer.specialTokens, tokenizer.defaults]);
  expect(await whole.applyChatTemplate([])).toBe("<img>");
});

test("an older folder's side files count", async () => {
  const tokenizer = await loadTokenizer(
    folderWith({
      "vocab.txt": "[UNK]\n[CLS]\n[SEP]\nHi\nhi\n",
      "tokenizer_config.json": '{ "do_lower_case": false, "model_max_length": 1e30, "pad_token": null }',
      "special_tokens_map.json":
        '{ "pad_token": { "content": "<p>", "lstrip": false }, "additional_special_tokens": ["<x>"] }',
      "added_tokens.json": '{ "<p>": 6, "<x>": 5 }',
    }),
  );
  expect((await tokenizer.encode("Hi <x>", { padding: { length: 5 } })).ids).toEqual([1, 3, 5, 2, 6]);
  expect(tokenizer.decode([3, 5])).toBe("Hi");
});

test("tiktoken's ranks take a pattern, and special ids beyond a gap", async () => {
  const tokens = [
    ...Array.from({ length: 256 }, (_, byte) => Buffer.of(byte)),
    Buffer.from("12"),
    Buffer.from("123"),
  ];
  const folder = folderWith({
    ranks: tokens.map((token, rank) => `${token.toString("base64")} ${rank}\n`).join(""),
  });
  const tokenizer = await loadTokenizer(path.join(folder, "ranks"), {
    pattern: /\d{1,2}/,
    specialTokens: { "<end>": 300 },
  });
  expect((await tokenizer.encode("123<end>")).ids).toEqual([256, 51, 300]);
  tokenizer.addTokens(["new"]);
  expect((await tokenizer.encode("new")).ids).toEqual([tokenizer.tokenToId("new")]);
  expect(tokenizer.vocabSize).toBe(301);
});

const edited = (changes) => JSON.stringify({ ...tinyBert().toJSON(), ...changes });

test.each([
  ["t.json", "", /is empty/],
  ["t.json", edited({}).slice(0, 500), /damaged or not JSON/],
  ["t.json", "version https://git-lfs.github.com/spec/v1\n", /git lfs pull/],
  ["t.json", "```json\n{}\n```", /^[^\n]*not JSON[^\n]*$/],
  ["t.json", "[]", /not a tokenizer.json/],
  ["t.json", edited({ version: "2.0" }), /version "2.0"/],
  ["t.json", edited({ model: { type: "Magic" } }), /unknown type "Magic"/],
  ["t.json", edited({ model: models.wordLevel({ vocab: { "[UNK]": 4e9 } }) }), /id of "\[UNK\]"/],
  ["t.json", edited({ truncation: { max_length: -1 } }), /maxLength is -1/],
  ["t.json", edited({ decoder: "DEEP" }).replace('"DEEP"', "[".repeat(9999) + "]".repeat(9999)), /nested/],
  ["vocab.txt", "just\nwords\n", /no line of it is \[UNK\]/],
  ["vocab.json", '{ "Ġ": 0 }', /merges\.txt/],
  ["x.tiktoken", "IQ== 0\n???\n", /line 2/],
  ["spiece.model", "\0", /SentencePiece/],
])("a damaged or unknown %s is explained (%#)", async (name, content, message) => {
  await expect(loadTokenizer(path.join(folderWith({ [name]: content }), name))).rejects.toThrow(message);
});

test("a tokenizer.json may be called vocab.json", async () => {
  const file = path.join(scratch(), "vocab.json");
  tinyBert().save(file);
  expect((await loadTokenizer(file)).toJSON()).toEqual(tinyBert().toJSON());
});

test("a missing tokenizer is explained", async () => {
  await expect(loadTokenizer(scratch())).rejects.toThrow(/holds no tokenizer/);
  await expect(loadTokenizer("some-owner/some-model")).rejects.toThrow(/loadHubTokenizer/);
});

/** A copy of `json` with one value, chosen by walking down at random, replaced or removed. */
function mutate(json, random) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const copy = structuredClone(json);
  let [parent, key] = [copy, pick(Object.keys(copy))];
  while (Object(parent[key]) === parent[key] && Object.keys(parent[key]).length > 0 && random() < 0.85) {
    [parent, key] = [parent[key], pick(Object.keys(parent[key]))];
  }
  parent[key] = pick([
    undefined,
    null,
    true,
    false,
    0,
    1,
    -1,
    0.5,
    1e30,
    "",
    " ",
    "é",
    "##",
    "a*",
    "$",
    "B",
    "BPE",
    "Sequence",
    "ByteLevel",
    "Strip",
    "Precompiled",
    [],
    [null],
    {},
  ]);
  return copy;
}

test("no damaged file ends the process, or gives anything but a message", async () => {
  const texts = awkwardLines(12, 3);
  const pipelines = [
    {
      ...ORDINARY_TEXT,
      model: models.unigram(),
      postProcessor: postProcessors.template({ single: "<s> $A" }),
    },
    {
      preTokenizer: preTokenizers.byteLevel(),
      model: models.bpe(),
      postProcessor: postProcessors.roberta(),
      decoder: decoders.byteLevel(),
    },
    {
      normalizer: normalizers.sequence([
        normalizers.prepend("▁"),
        normalizers.replace(" ", "▁"),
        normalizers.nfkd(),
      ]),
      model: models.bpe({ unkToken: "?", prefix: "##", suffix: "</w>" }),
      decoder: decoders.sequence([
        decoders.bpe(),
        decoders.ctc(),
        { type: "Strip", content: " ", start: 1, stop: 0 },
      ]),
    },
  ];
  const files = [tinyBert().toJSON()];
  for (const pipeline of pipelines)
    files.push((await trainTokenizer(pipeline, ["the the été"], { vocabSize: 300 })).toJSON());
  files[0].truncation = { max_length: 8, stride: 1, strategy: "LongestFirst", direction: "Left" };
  files[0].padding = {
    strategy: { Fixed: 9 },
    direction: "Right",
    pad_id: 0,
    pad_type_id: 0,
    pad_token: "[PAD]",
  };
  const random = seededRandom(process.env.MTLAB_FUZZ_SEED ?? 1);
  const damaged = Array.from({ length: Number(process.env.MTLAB_FUZZ_RUNS ?? 1000) }, (_, i) =>
    mutate(files[i % files.length], random),
  );

  // In a child, so that an abort is a failure of this test and names its file.
  const code = `
    require(${JSON.stringify(path.join(ROOT, "dist/lab/shared/node/install-host"))});
    const { Tokenizer } = require(${JSON.stringify(path.join(ROOT, "dist/lab/text/tokenizer/core/tokenizer"))});
    const { damaged, texts } = JSON.parse(fs.readFileSync(0, "utf8"));
    (async () => {
      for (const file of damaged) {
        try {
          const tokenizer = new Tokenizer(file);
          const batch = await tokenizer.encodeBatch(texts, { pairs: texts });
          JSON.stringify([batch.offsets, tokenizer.decodeBatch(batch.ids)]);
          fs.writeSync(1, "ran\\n");
        } catch (error) {
          fs.writeSync(1, error.name === "UserError" ? "refused\\n" : JSON.stringify(error.stack) + "\\n");
        }
      }
    })();`;
  const child = spawnSync(process.execPath, ["-e", code], {
    input: JSON.stringify({ damaged, texts }),
    encoding: "utf8",
  });
  const outcomes = child.stdout.trim().split("\n");
  expect(child.status, child.stderr.slice(0, 400) + JSON.stringify(damaged[outcomes.length])).toBe(0);
  expect(new Set(outcomes)).toEqual(new Set(["ran", "refused"]));
});
