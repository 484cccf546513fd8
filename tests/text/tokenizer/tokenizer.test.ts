import fc from "fast-check";
import fs from "node:fs";
import { inspect } from "node:util";
import { expect, test } from "vitest";
import * as mtlab from "../../../lab";
import { tf, useBackend } from "../../../lab/tensor";
import { batchTensors, tokensHtml } from "../../../lab/text/tokenizer";
import { ROOT } from "../../support/cli";
import { tinyBert } from "./samples";

const tokenizer = tinyBert();

test("offsets index the JavaScript string", async () => {
  const text = "😀 Cafe\u0301 𝒳 Playing!";
  const encoding = await tokenizer.encode(text);
  expect(encoding.offsets.map((span) => text.slice(...span))).toEqual([
    "",
    "😀",
    "Cafe",
    "𝒳",
    "Play",
    "ing",
    "!",
    "",
  ]);
  expect(encoding.charToToken(1)).toBe(1);
  expect(text.slice(...encoding.wordToChars(encoding.charToWord(text.indexOf("ing"))))).toBe("Playing");
  expect([
    encoding.charToToken(2),
    encoding.wordToTokens(9),
    encoding.tokenToChars(0),
    encoding.tokenToWord(-1),
  ]).toEqual([null, null, null, null]);
  expect(inspect(encoding)).toContain("##ing");
});

test("windows cover the text, overlap by the stride and fit the length", async () => {
  const [length, room] = [fc.integer({ min: 0, max: 26 }), fc.integer({ min: 1, max: 9 })];
  await fc.assert(
    fc.asyncProperty(length, room, fc.nat(), async (count, size, seed) => {
      const [words, stride] = [[..."abcdefghijklmnopqrstuvwxyz"].slice(0, count), seed % size];
      const { tokens } = await tokenizer.encodeBatch([words], {
        truncation: { maxLength: size + 2, stride, overflow: true },
      });
      expect(tokens.flatMap((row, i) => row.slice(i === 0 ? 1 : 1 + stride, -1))).toEqual(words);
      expect(Math.max(...tokens.map((row) => row.length))).toBe(Math.min(count, size) + 2);
    }),
    { seed: 1 },
  );
});

test("calls that run side by side keep their own options", async () => {
  const calls = [3, 4, 5].map((maxLength) => tokenizer.encode("a b c d e", { truncation: { maxLength } }));
  expect((await Promise.all(calls)).map(({ length }) => length)).toEqual([3, 4, 5]);
  expect((await tokenizer.encodeBatch([], { padding: true })).ids).toEqual([]);
});

test("a batch becomes tensors, or says why not", async () => {
  await useBackend("wasm");
  const tensors = batchTensors(
    await tokenizer.encodeBatch(["play", "playing"], { targets: ["!", ""], padding: true }),
  );
  expect(tensors.ids.dtype).toBe("int32");
  expect(tensors.ids.arraySync()).toEqual([
    [2, 4, 3, 0],
    [2, 4, 5, 3],
  ]);
  expect(tensors.attentionMask.arraySync()).toEqual([
    [1, 1, 1, 0],
    [1, 1, 1, 1],
  ]);
  expect(tensors.labels.arraySync()).toEqual([
    [2, 7, 3],
    [2, 3, 0],
  ]);
  tf.dispose(tensors);
  const ragged = await tokenizer.encodeBatch(["play", "playing"]);
  expect(() => batchTensors(ragged)).toThrow(/padding: true/);
});

test("added tokens match as their options say", async () => {
  const grown = tinyBert();
  expect(grown.addTokens(["Covid", { content: "zz", singleWord: true }, "play"])).toBe(2);
  expect(grown.addSpecialTokens({ image: "<Img>" })).toBe(1);
  expect(grown.vocabSize).toBe(tokenizer.vocabSize + 3);
  const { ids } = await grown.encode("COVID zz azz<Img>", { addSpecialTokens: false });
  expect(ids.map((id) => grown.idToToken(id))).toEqual(["Covid", "zz", "a", "##z", "##z", "<Img>"]);
  expect(grown.decode(ids)).toBe("covid zz azz");
  expect(grown.specialTokens).toEqual({
    unk: "[UNK]",
    sep: "[SEP]",
    pad: "[PAD]",
    cls: "[CLS]",
    image: "<Img>",
  });
  expect(() => grown.addTokens(["new", ""])).toThrow(/needs some text/);
  expect(() => grown.addTokens(["new", "\u200b"])).toThrow(/erased by the normalizer/);
  expect(() => grown.addTokens([{ content: "  ", leftStrip: true }])).toThrow(/only white space/);
  expect(grown.tokenToId("new")).toBeUndefined();
});

test.each([
  [() => tokenizer.encode("a b c d", { truncation: { maxLength: 4, stride: 2 } }), /stride of 2 doesn't fit/],
  [
    () => tokenizer.encode("a b c d", { pair: "a b c d", truncation: { maxLength: 7, stride: 2 } }),
    /stride of 2 doesn't fit/,
  ],
  [() => tokenizer.encode("a", { truncation: { maxLength: 2 } }), /no room for text/],
  [() => tokenizer.encode("a", { truncation: true }), /no length of its own/],
  [() => tokenizer.encode("a", { maxLength: 3 }), /no option "maxLength"/],
  [() => tokenizer.encode("a", { padding: "max_length" }), /takes an object with length/],
  [() => tokenizer.encode("a", { padding: { length: 1e12 } }), /whole number/],
  [() => tokenizer.encode(7), /must be a string/],
  [() => tokenizer.encodeBatch("a"), /array of texts/],
  [() => tokenizer.encodeBatch(["a"], { pairs: [] }), /1 texts and 0 pairs/],
  [async () => tokenizer.decode([-100]), /No token has the id -100/],
  [() => tokenizer.applyChatTemplate([]), /no chat template/],
  [
    () => tokenizer.applyChatTemplate([], { template: "{{ raise_exception('Roles must alternate') }}" }),
    /Roles must alternate/,
  ],
  [() => tokensHtml(tokenizer, "ab", [{ start: 0, end: 3, label: "x" }]), /no stretch/],
])("a wrong call is explained (%#)", async (call, message) => {
  await expect(call()).rejects.toThrow(message);
});

test("the picture keeps text as text, and marks tokens and annotations", async () => {
  const html = await tokensHtml(tokenizer, 'Playing <b>"', [{ start: 2, end: 7, label: "<script>" }]);
  expect(html).not.toMatch(/<(?!\/?(span|div|br)\b)/);
  expect(html).toContain("&lt;script&gt;");
  expect(html).toContain("token 1: ##ing (id 5)");
  expect(html.match(/<span/g).length).toBe(html.match(/<\/span/g).length);
});

test("the manual's examples run, and give what they say", async () => {
  const { transpile } = await import("typescript");
  const blocks = [...fs.readFileSync(`${ROOT}/docs/tokenizers.md`, "utf8").matchAll(/```ts\n(.*?)```/gs)].map(
    ([, code]) => code,
  );
  const code = blocks
    .join("")
    .replace(
      /^import (\{.*\}) from "mtlab";/gm,
      (_, names) => `const ${names.replace(/, type \w+/g, "")} = mtlab;`,
    )
    .replace(/^(.*); \/\/ → (.*)$/gm, "expect($1).toEqual($2);");
  expect.assertions(blocks.join("").match(/→/g).length);
  await new Function("mtlab", "expect", transpile(`return (async () => {${code}})()`, { target: 99 }))(
    mtlab,
    expect,
  );
});
