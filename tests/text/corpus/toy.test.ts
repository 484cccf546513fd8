import { expect, test } from "vitest";
import { toyPairs, wordVocabulary } from "../../../lab/text/corpus";
import { englishNumber, frenchNumber } from "../../../lab/text/corpus/toy";
import { BOS, EOS, UNK } from "../../../lab/text/tokenizer/special";

test.each([
  [0, "zéro", "zero"],
  [17, "dix-sept", "seventeen"],
  [21, "vingt et un", "twenty-one"],
  [70, "soixante-dix", "seventy"],
  [71, "soixante et onze", "seventy-one"],
  [79, "soixante-dix-neuf", "seventy-nine"],
  [80, "quatre-vingts", "eighty"],
  [81, "quatre-vingt-un", "eighty-one"],
  [91, "quatre-vingt-onze", "ninety-one"],
  [101, "cent un", "one hundred one"],
  [200, "deux cents", "two hundred"],
  [280, "deux cent quatre-vingts", "two hundred eighty"],
  [1000, "mille", "one thousand"],
  [2300, "deux mille trois cents", "two thousand three hundred"],
  [80_000, "quatre-vingt mille", "eighty thousand"],
  [200_021, "deux cent mille vingt et un", "two hundred thousand twenty-one"],
])("%i is %s", (n, french, english) => {
  expect([frenchNumber(n), englishNumber(n)]).toEqual([french, english]);
});

test("the seed decides the pairs, and none comes twice", () => {
  expect(toyPairs(5, 1)).toEqual(toyPairs(50, 1).slice(0, 5));
  expect(toyPairs(5, 1)).not.toEqual(toyPairs(5, 2));
  expect(new Set(toyPairs(10_000).map(({ source }) => source)).size).toBe(10_000);
  expect(() => toyPairs(101, 1, 100)).toThrow(/count can't be 101/);
});

test("the word vocabulary spells every pair", () => {
  const pairs = toyPairs(1000);
  const { encode, decode, size } = wordVocabulary(pairs);
  expect(size).toBeLessThan(64);
  for (const { source } of pairs)
    expect(decode([BOS, ...encode(source), EOS])).toBe(source.replaceAll("-", " "));
  expect(encode("chat")).toEqual([UNK]);
});
