import fc from "fast-check";
import { expect, test } from "vitest";
import {
  joinPieces,
  prepareLine,
  splitLong,
  splitSentences,
} from "../../../lab/translation/translate/sentences";

test.each([
  ["Il pleut. Tu viens ? Non !", ["Il pleut.", "Tu viens ?", "Non !"]],
  ["M. Dupont et J. Martin ont 3.5 chats.", ["M. Dupont et J. Martin ont 3.5 chats."]],
  ["« Entre ! » Il entra.", ["« Entre ! »", "Il entra."]],
  ["1. Ouvrez la porte.", ["1. Ouvrez la porte."]],
  ...[
    ["Le chat dort.", "3 chiens jouent."],
    ["Il a gagné 10000000.", "Elle rit."],
    ["il est né en 1990.", "il a deux chats."],
    ["Il en a 3.", "4 sont partis !", "« 5 restent. »", "$6 each?", "7"],
    ["1. Ouvrez.", "2. Entrez.", "2.1. Asseyez-vous."],
    ["Voir p. 3, art. 12 et fig. 4, env. 30 pages, le 5 janv. 2020."],
    ["Am 3. Oktober kam er, am 3. 10. 1990.", "Sie ging."],
    ["1... 2... 3 !"],
  ].map((sentences) => [sentences.join(" "), sentences]),
  ["猫が寝る。3匹の犬が遊ぶ。", ["猫が寝る。", "3匹の犬が遊ぶ。"]],
  ["a man walks . a dog barks .", ["a man walks . a dog barks ."]],
  ["我喜欢书。我喜欢汽车。", ["我喜欢书。", "我喜欢汽车。"]],
  ["「行く？」彼は言った。", ["「行く？」", "彼は言った。"]],
  ["वह आया। मैं गया।", ["वह आया।", "मैं गया।"]],
  ["비가 와요. 집에 가요.", ["비가 와요.", "집에 가요."]],
  ["هل أنت هنا؟ نعم.", ["هل أنت هنا؟", "نعم."]],
  ["Բարև։ Ինչպես ես։", ["Բարև։", "Ինչպես ես։"]],
  [
    "je suis fatigué. il pleut. vas-y. tu viens ? oui",
    ["je suis fatigué.", "il pleut.", "vas-y.", "tu viens ?", "oui"],
  ],
  [
    "« Viens ! » dit-il, p. ex. à m. dupont, etc. et puis... rien.",
    ["« Viens ! » dit-il, p. ex. à m. dupont, etc. et puis... rien."],
  ],
  [" \u00a0\t", []],
])("the sentences of %j", (line, sentences) => expect(splitSentences(line)).toEqual(sentences));

test("pieces are joined, and plain text is left alone", () => {
  expect(joinPieces("▁J ' ai ▁fa im .").trim()).toBe("J'ai faim.");
  expect(joinPieces("J'ai faim .")).toBe("J'ai faim .");
});

test("a long sentence is cut within the limit, and loses nothing", () => {
  const property = fc.property(
    fc.array(fc.nat(2), { maxLength: 80 }),
    fc.integer({ min: 1, max: 20 }),
    (ids, limit) => {
      const parts = splitLong(ids, limit, (id) => ["▁a", "b", ","][id]);
      expect(parts.flat()).toEqual(ids);
      expect(parts.every((part) => part.length > 0 && part.length <= limit)).toBe(true);
    },
  );
  fc.assert(property, { seed: 1 });
});

test.each([
  ["ÇA VA BIEN ! ET TOI", ["Ça va bien !", "Et toi."]],
  ["quelle belle journée", ["Quelle belle journée."]],
  ["« oui. »", ["« Oui. »"]],
  ["1 2 3", ["1 2 3"]],
])("%j is put in the form that a model learned from, and otherwise left alone", (line, sentences) => {
  expect(prepareLine(line, { sentenceCase: true, finalStop: "." }).map(({ text }) => text)).toEqual(
    sentences,
  );
  expect(
    prepareLine(line, {})
      .map(({ text }) => text)
      .join(" "),
  ).toBe(line);
});

test("a line with no letter or digit is copied", () => {
  const copied = ["* * *", "???", "😀", "7", "Oui"].map((line) => prepareLine(line, {})[0].isCopied);
  expect(copied).toEqual([true, true, true, false, false]);
});

test("an endless word is copied, and a long clause of Thai is not", () => {
  expect(prepareLine(`Voir ${"a".repeat(50_000)} ici`, {}).map(({ isCopied }) => isCopied)).toEqual([
    false,
    true,
    false,
  ]);
  expect(prepareLine("ก".repeat(300), {})).toMatchObject([{ isCopied: false }]);
});
