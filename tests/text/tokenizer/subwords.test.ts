import fc from "fast-check";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { readLines } from "../../../lab/shared/text";
import { loadTokenizer } from "../../../lab/text/tokenizer";
import { BOS, EOS, PAD, SPECIAL_TOKENS, UNK } from "../../../lab/text/tokenizer/special";
import { loadSubwords, MODEL_TYPES, trainSubwords } from "../../../lab/text/tokenizer/subwords";
import { BIN, mtlab, scratch } from "../../support/cli";
import { shared, testWith } from "../../support/outside";
import { awkwardLines, firstDifference, published } from "./samples";

const ENGLISH = [
  'He said, "It\'s $5.50 (or less)..."',
  "Is well-known Mr. O'Neil here? No: he left; sorry!",
  "<s> a</s> <pad><unk>",
];
const CORPUS = [...ENGLISH, "J'ai oublié mes clés ?", "Où est Été"];

describe.each(MODEL_TYPES)("%s", (modelType) => {
  let subwords;
  beforeAll(
    async () => (subwords = await trainSubwords([...CORPUS, ...CORPUS], { vocabSize: 200, modelType })),
  );

  test("gives ordinary text back, with typed special tokens as plain characters", async () => {
    const lines = [...ENGLISH, "Où est Été", ""];
    const ids = await subwords.encode(lines);
    expect(Math.min(...ids.flat())).toBeGreaterThan(UNK);
    expect(await subwords.decode(ids.map((row) => [BOS, ...row, EOS, PAD]))).toEqual(lines);
    expect([0, 1, 2, 3].map(subwords.piece)).toEqual(SPECIAL_TOKENS);
    expect(["</s>", "nothing", "constructor"].map(subwords.idOf)).toEqual([UNK, UNK, UNK]);
  });

  test("treats all ways to type a sentence alike", async () => {
    const typed = ["", " ", "\u202f", "\u00a0", "\u2009", "\u200b", " \u200b"].flatMap((space) =>
      [..."?!:;"].map((mark) => [
        `\ufeff J’ai  oublie\u0301\u00a0mes clés${space}${mark}\r`,
        `J'ai oublié mes clés${mark}`,
      ]),
    );
    expect(await subwords.encode(typed.map(([odd]) => odd))).toEqual(
      await subwords.encode(typed.map(([, plain]) => plain)),
    );
  });

  test("shows what it can't spell", async () => {
    expect(await subwords.decode(await subwords.encode(["Où 😀 est"]))).toEqual(["Où <unk> est"]);
  });

  test("changes nothing in tokenized text, even where it spells a special token", async () => {
    const lines = ["a man &apos;s dog .", "wow !", "l’e\u0301té  ?", "a</s> b</s> c</s> </s> <s>"];
    const exact = await trainSubwords([...lines, ...lines], {
      vocabSize: 200,
      modelType,
      pretokenized: true,
    });
    const ids = await exact.encode(lines);
    expect(await exact.decode(ids)).toEqual(lines);
    expect(Math.min(...ids.flat(), ...(await exact.encode(["x</s>y</s>"]))[0])).toBe(UNK);
  });
});

test("any words with single spaces between them come back", async () => {
  const characters = [...'aébZ09.,-"()$€'];
  const subwords = await trainSubwords([characters.join(" "), ...ENGLISH], { vocabSize: 90 });
  const line = fc
    .array(fc.string({ unit: fc.constantFrom(...characters), minLength: 1 }))
    .map((words) => words.join(" "));
  const lines = fc.sample(line, { seed: 1, numRuns: 500 });
  expect(await subwords.decode(await subwords.encode(lines))).toEqual(lines);
  expect(Math.min(...(await subwords.encode(awkwardLines(2000))).flat())).toBe(UNK);
});

test("tokens added to our file keep their ids", async () => {
  const file = path.join(scratch(), "tokenizer.json");
  fs.writeFileSync(file, (await trainSubwords(CORPUS, { vocabSize: 80 })).json());
  const tokenizer = await loadTokenizer(file);
  tokenizer.addSpecialTokens(["<mask>"]);
  tokenizer.addTokens(["covid"]);
  tokenizer.save(file);
  const subwords = await loadSubwords(file);
  expect(subwords.size).toBe(82);
  expect(await subwords.encode(["covid est"])).toEqual([(await tokenizer.encode("covid est")).ids]);
});

testWith("shared")("a foreign tokenizer serves with our ids, uncut", async () => {
  const line = `${"the playing dog, ".repeat(30)}ends`;
  for (const name of ["bert-base-uncased", "gpt2", "t5-base"]) {
    const subwords = await loadSubwords(published(name));
    const [ids, typed] = await subwords.encode([line, "a</s> [SEP] <|endoftext|> <pad>"]);
    expect(await subwords.decode([[BOS, ...ids, EOS]])).toEqual([line]);
    expect(typed.length).toBeGreaterThan(12);
    expect(Math.min(...typed)).toBeGreaterThanOrEqual(UNK);
    expect(Math.max(...ids, ...typed)).toBeLessThan(subwords.size);
  }
});

testWith("shared")("Multi30k comes back exactly", async () => {
  const lines = ["en", "de"].flatMap((lang) =>
    readLines(shared("corpora", "multi30k", `val.lc.norm.tok.${lang}`)),
  );
  const subwords = await trainSubwords(lines, { vocabSize: 1000, pretokenized: true });
  expect(firstDifference(await subwords.decode(await subwords.encode(lines)), lines)).toBeUndefined();
});

test("mtlab subwords trains, segments a line for a line, and explains failures", () => {
  const cwd = scratch();
  fs.writeFileSync(path.join(cwd, "a.txt"), "le chat\nle chien\n");
  fs.writeFileSync(path.join(cwd, "é b.txt"), Buffer.from("\ufeffthe cat!\r\n", "utf16le"));
  fs.writeFileSync(path.join(cwd, "empty.txt"), "");
  const train = (...args) => mtlab(["subwords", "train", "--model_prefix", "out/joint", ...args], { cwd });
  expect(train("--input", "a.txt,é b.txt", "--vocab_size", "1_000").status).toBe(0);
  expect(readLines(path.join(cwd, "out/joint.vocab"))).toEqual(
    expect.arrayContaining([...SPECIAL_TOKENS, "▁chat", "▁cat"]),
  );
  expect(train("--input", "a.txt", "--vocab-size", "6")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/smaller than the alphabet/),
  });
  expect(train("--input", "empty.txt")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/corpus is empty/),
  });
  const segment = (model) =>
    mtlab(["subwords", "segment", "--model", model], { cwd, input: "le chat !\n\nthe z" });
  expect(segment("out/joint.json").stdout).toBe("▁le ▁chat !\n\n▁the ▁ <unk>\n");
  expect(segment("out/joint.vocab")).toMatchObject({ status: 1, stderr: expect.stringMatching(/not JSON/) });
});

test("mtlab subwords segment answers a line before the input ends, and ends quietly when its pipe closes", async () => {
  const model = path.join(scratch(), "vocab.json");
  fs.writeFileSync(model, (await trainSubwords(["le chat"], { vocabSize: 80 })).json());
  const child = spawn(process.execPath, [BIN, "subwords", "segment", "--model", model]);
  const stderr = child.stderr.toArray();
  child.stdin.write("le chat\n");
  expect(String(await once(child.stdout, "data"))).toBe("▁le ▁chat\n");
  child.stdout.destroy();
  child.stdin.write("le\n");
  expect(await once(child, "exit")).toEqual([0, null]);
  expect(await stderr).toEqual([]);
});
