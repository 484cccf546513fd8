// Text in scripts with no spaces, no capitals, or vowels that are marks.
import fc from "fast-check";
import fs from "node:fs";
import path from "node:path";
import { expect, test, vi } from "vitest";
import { startFilter } from "../../lab/text/corpus/filter";
import { sentenceKey } from "../../lab/text/corpus/split";
import { corpusBleu } from "../../lab/translation/metrics";
import { bleuWords, tokenizationFor } from "../../lab/translation/metrics/tokenize";
import { UNK } from "../../lab/text/tokenizer/special";
import { loadSubwords, trainSubwords } from "../../lab/text/tokenizer/subwords";
import { ROOT, scratch } from "../support/cli";
import { judge, testWith } from "../support/outside";

const CHINESE = "我昨天在书店买了三本书。";
const THAI = "วันนี้อากาศดีมากฉันจึงออกไปเดินเล่นที่สวนสาธารณะกับเพื่อน".repeat(2);

testWith("judges")("zh, char and intl cut any text as sacreBLEU does", () => {
  const unit = fc.constantFrom(..."我书。，aé1٣.,-'$€—“ \u3000\u00a0\u0085ก😀𠀀&;", "&amp;", "3.5");
  const lines = [CHINESE, THAI, ...fc.sample(fc.string({ unit, maxLength: 12 }), { seed: 1, numRuns: 500 })];
  const names = ["zh", "char", "intl"];
  const theirs = judge(
    `from sacrebleu import BLEU
print(json.dumps([[BLEU(tokenize=name)._preprocess_segment(line).split() for line in given["lines"]] for name in given["names"]]))`,
    { lines, names },
  );
  expect(names.map((name) => lines.map((line) => bleuWords(line, name)))).toEqual(theirs);
});

test("BLEU warns of references that its usual tokenization can't cut", () => {
  const warn = vi.spyOn(console, "error").mockImplementation(() => {});
  expect(corpusBleu([CHINESE], [[CHINESE]], { tokenize: "zh" }).score).toBeCloseTo(100);
  expect(warn).not.toHaveBeenCalled();
  corpusBleu([CHINESE], [[CHINESE]]);
  expect(warn).toHaveBeenCalledWith(expect.stringContaining("--tokenize zh"));
  expect(
    [THAI, "本を三冊買いました。", "비가 와요.", "Le 书 est là."].map((line) => tokenizationFor([line])),
  ).toEqual(["char", "char", "13a", "13a"]);
});

test("vowel signs tell sentences apart, and optional points don't", () => {
  expect(sentenceKey("दादा ने दाल देखा।")).not.toBe(sentenceKey("दीदी ने दिल देखा।"));
  expect(sentenceKey("มี")).not.toBe(sentenceKey("มา"));
  expect([sentenceKey("كَتَبَ"), sentenceKey("שָׁלוֹם")]).toEqual(["كتب", "שלום"]);
});

test("words are counted where there are no spaces", () => {
  const whyNot = startFilter({ minWords: 2, maxWords: 12 });
  expect([CHINESE, "书。", THAI].map((source) => whyNot({ source, target: "two words" }))).toEqual([
    undefined,
    "fewer than 2 words",
    "more than 12 words",
  ]);
});

test("WordPiece cuts a long line of Thai, and a vocabulary of words says that it can't", async () => {
  const wordpiece = await trainSubwords([THAI], { modelType: "wordpiece", vocabSize: 80 });
  const [ids] = await wordpiece.encode([THAI]);
  expect([ids.includes(UNK), ...(await wordpiece.decode([ids]))]).toEqual([false, THAI]);
  const warn = vi.spyOn(console, "error").mockImplementation(() => {});
  await (await trainSubwords([THAI], { modelType: "wordlevel", vocabSize: 80 })).encode([THAI.slice(3)]);
  expect(warn).toHaveBeenCalledWith(expect.stringContaining("<unk>"));
});

test("the size that a too small vocabulary's message names is enough", async () => {
  const text = [Array.from({ length: 300 }, (_, i) => String.fromCodePoint(0x4e00 + i)).join("")];
  const { message } = await trainSubwords(text, { vocabSize: 100 }).catch((error) => error);
  const vocabSize = Number(/at least (\d+)/.exec(message)[1]);
  expect((await trainSubwords(text, { vocabSize })).size).toBe(vocabSize);
});

test("a tokenizer.json whose accents were decomposed gives the same ids", async () => {
  const [original, file] = [path.join(ROOT, "data/model/tokenizer.json"), path.join(scratch(), "t.json")];
  fs.writeFileSync(file, fs.readFileSync(original, "utf8").normalize("NFD"));
  const idsOf = async (name) => (await loadSubwords(name)).encode(["Ça a été à côté."]);
  expect(await idsOf(file)).toEqual(await idsOf(original));
});
