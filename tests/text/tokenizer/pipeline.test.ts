import fs from "node:fs";
import { expect, test } from "vitest";
import {
  createTokenizer,
  decoders,
  models,
  normalizers as n,
  normalize,
  preTokenizers as p,
  postProcessors,
  preTokenize,
} from "../../../lab/text/tokenizer";
import { openEngine } from "../../../lab/text/tokenizer/engine/engine";
import { judge, testWith } from "../../support/outside";
import { awkwardLines, firstDifference, published } from "./samples";

// Each of our parts beside the Python that should mean the same.
const NORMALIZERS = [
  [n.nfc(), "NFC()"],
  [n.nfd(), "NFD()"],
  [n.nfkc(), "NFKC()"],
  [n.nfkd(), "NFKD()"],
  [n.lowercase(), "Lowercase()"],
  [n.strip({ left: false }), "Strip(left=False)"],
  [n.prepend("▁"), "Prepend('▁')"],
  [n.replace("...", "…"), "Replace('...', '…')"],
  [n.replace(/\s+/g, " "), "Replace(Regex(r'\\s+'), ' ')"],
  [n.bert(), "BertNormalizer()"],
  [
    n.bert({ cleanText: false, handleChineseChars: false, lowercase: false, stripAccents: true }),
    "BertNormalizer(False, False, True, False)",
  ],
  [n.sequence([n.nfd(), n.stripAccents()]), "Sequence([NFD(), StripAccents()])"],
];
const PRE_TOKENIZERS = [
  [p.whitespace(), "Whitespace()"],
  [p.whitespaceSplit(), "WhitespaceSplit()"],
  [p.bert(), "BertPreTokenizer()"],
  [p.unicodeScripts(), "UnicodeScripts()"],
  [p.delimiter("-"), "CharDelimiterSplit('-')"],
  [p.digits({ individual: true }), "Digits(True)"],
  [p.punctuation({ behavior: "contiguous" }), "Punctuation('contiguous')"],
  [p.metaspace(), "Metaspace()"],
  [p.byteLevel(), "ByteLevel()"],
  [p.split(" ", { behavior: "mergedWithNext" }), "Split(' ', 'merged_with_next')"],
  [p.split(/\p{L}+/u, { behavior: "removed", invert: true }), "Split(Regex(r'\\p{L}+'), 'removed', True)"],
  [
    p.sequence([p.whitespaceSplit(), p.punctuation(), p.digits()]),
    "Sequence([WhitespaceSplit(), Punctuation(), Digits()])",
  ],
];

testWith("judges")("each normalizer and pre-tokenizer does alone what Python's does", () => {
  const texts = awkwardLines(80).filter(Boolean);
  const theirs = judge(
    `from tokenizers import Regex, normalizers, pre_tokenizers
make = lambda module, code: eval(code, {**vars(module), "Regex": Regex})
def words(part, text):
    return [dict(word=word, offsets=[len(text[:at].encode("utf-16-le")) // 2 for at in span]) for word, span in part.pre_tokenize_str(text)]
print(json.dumps([make(normalizers, code).normalize_str(text) for _, code in given["NORMALIZERS"] for text in given["texts"]]
    + [words(make(pre_tokenizers, code), text) for _, code in given["PRE_TOKENIZERS"] for text in given["texts"]]))`,
    { NORMALIZERS, PRE_TOKENIZERS, texts },
  );
  const ours = [
    ...NORMALIZERS.flatMap(([part]) => texts.map((text) => normalize(part, text))),
    ...PRE_TOKENIZERS.flatMap(([part]) => texts.map((text) => preTokenize(part, text))),
  ];
  expect(firstDifference(ours, theirs)).toBeUndefined();
});

testWith("shared")("a precompiled table works from its bytes, and a damaged one is refused", () => {
  const table = Buffer.from(
    JSON.parse(fs.readFileSync(published("t5-base"), "utf8")).normalizer.precompiled_charsmap,
    "base64",
  );
  expect(normalize(n.precompiled(table), "ﬁ Ａ²")).toBe("fi A2");
  for (const damaged of [
    table.subarray(0, 1000),
    table.subarray(0, -30_000),
    Buffer.from(table).fill(0x7f, 4, 8),
    Buffer.alloc(8),
  ]) {
    expect(() => normalize(n.precompiled(damaged), "ﬁ")).toThrow(/table is damaged/);
  }
});

test("a RegExp means what it says", () => {
  expect(normalize(n.replace(/a.\u{1F600}\p{Script=Greek}\//isu, "!"), "A\n😀β/")).toBe("!");
  expect(normalize(n.replace(/(?<=\d)(?=[a-z])/, " "), "5km")).toBe("5 km");
  expect(normalize(n.sequence([n.replace(/(?=x)/, "-"), n.nfc(), n.lowercase()]), "xax")).toBe("xa-x");
});

test.each([
  [decoders.bpe(), ["a", "b</w>", "c</w>"], "ab c"],
  [decoders.wordPiece(), ["a", "##b", "c", "."], "ab c."],
  [decoders.metaspace(), ["▁a", "b", "▁c"], "ab c"],
  [decoders.byteLevel(), ["Ã", "©", "Ġc"], "é c"],
  [decoders.ctc(), ["h", "h", "<pad>", "h", "|", "a"], "hh a"],
  [
    decoders.sequence([decoders.replace("▁", " "), decoders.byteFallback()]),
    ["a▁", "<0xC3>", "<0xA9>"],
    "a é",
  ],
  [{ type: "Strip", content: "_", start: 1, stop: 2 }, ["_", "__a___", "b"], "_a_b"],
])("the decoder $type joins tokens", (decoder, tokens, text) => {
  expect(openEngine({ decoder }, "It").decode(tokens)).toBe(text);
});

test.each([
  [{ normalizer: n.replace(/^/, "x") }, /Use Prepend/],
  [{ normalizer: n.replace({ regex: "(" }, "x") }, /normalizer .* doesn't compile/],
  [{ normalizer: [n.nfc()] }, /not one part/],
  [{ normalizer: p.whitespace() }, /unknown type "Whitespace"/],
  [{ preTokenizer: p.delimiter("ab") }, /pre_tokenizer has a missing or wrong setting/],
  [{ pretokenizer: p.bert() }, /no stage "pretokenizer"/],
  [{ postProcessor: postProcessors.template({ single: "[CLS]" }) }, /must hold \$A/],
  [{ postProcessor: postProcessors.template({ single: "$A", pair: "$A" }) }, /both \$A and \$B/],
  [{ model: undefined }, /needs a model/],
  [{ model: models.bpe() }, /no vocabulary.*trainTokenizer/],
  [{ model: models.bpe({ vocab: ["a"], merges: [["a", "a"]] }) }, /needs "aa"/],
  [{ model: models.bpe({ vocab: ["a", "aa"], merges: [["a", "a"]], prefix: "##" }) }, /without the prefix/],
  [{ model: models.wordPiece({ vocab: ["a"] }) }, /lacks the unknown token/],
])("a wrong pipeline is explained (%#)", (stages, message) => {
  expect(() => createTokenizer({ model: models.wordLevel({ vocab: ["[UNK]"] }), ...stages })).toThrow(
    message,
  );
});

test("a pipeline is plain data", () => {
  expect(normalize(JSON.parse(JSON.stringify(n.replace(/a+/, "b"))), "caat")).toBe("cbt");
});
