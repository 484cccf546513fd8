import { unzipSync } from "fflate";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { everydaySentences, readPairs, sentenceKey } from "../../../lab/text/corpus";
import { ROOT, scratch } from "../../support/cli";
import { shared, testWith } from "../../support/outside";

const parts = [
  everydaySentences(),
  readPairs(path.join(ROOT, "tests/hidden/sentences"), "hidden", "fr", "en"),
];
const sentences = parts.flat().flatMap(({ source, target }) => [source, target]);
const words = (sentence) => sentence.match(/\p{L}\S*/gu).length;

test("the shipped sentences are as their README says", () => {
  expect(parts.map((pairs) => pairs.length)).toEqual([300, 400]);
  expect(new Set(sentences.map(sentenceKey)).size).toBe(1400);
  expect(sentences.filter((sentence) => words(sentence) < 4 || words(sentence) > 18)).toEqual([]);
  const [open, hidden] = parts.map(
    (pairs) => pairs.reduce((sum, { source }) => sum + words(source), 0) / pairs.length,
  );
  expect(Math.abs(open - hidden)).toBeLessThan(0.2);
  expect(parts.flat().filter(({ source, target }) => source.at(-1) !== target.at(-1))).toEqual([]);
});

testWith("shared")("no shipped sentence occurs anywhere in Tatoeba", () => {
  const text = Buffer.from(
    unzipSync(fs.readFileSync(shared("corpora/fra-eng.zip")))["fra-eng/fra.txt"],
  ).toString();
  const keys = new Set(text.split(/[\t\n]/).map(sentenceKey));
  expect(keys.size).toBeGreaterThan(200_000);
  expect(sentences.filter((sentence) => keys.has(sentenceKey(sentence)))).toEqual([]);
});

test("readPairs keeps lines in step, and names what is wrong", () => {
  const dir = scratch();
  const save = (fr, en) =>
    Object.entries({ fr, en }).forEach(([lang, text]) =>
      fs.writeFileSync(path.join(dir, `train.${lang}`), text),
    );
  save("un\r\n\r\n\r\ntrois", "one\n\ntwo\nthree\n\n");
  expect(readPairs(dir, "train", "fr", "en").map(Object.values)).toEqual([
    ["un", "one"],
    ["", "two"],
    ["trois", "three"],
  ]);
  save("un\ndeux\n", "one\n");
  expect(() => readPairs(dir, "train", "fr", "en")).toThrow(
    /train\.fr has 2 lines but .*train\.en has 1 line\./,
  );
  expect(() => readPairs(dir, "train", "de", "en")).toThrow(/has train\.en, train\.fr/);
  expect(() => readPairs(path.join(dir, "none"), "train", "fr", "en")).toThrow(/mtlab data/);
});
