import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { everydaySentences } from "../../../lab";
import { loadTokenizer } from "../../../lab/text/tokenizer";
import { loadSubwords } from "../../../lab/text/tokenizer/subwords";
import { ROOT, scratch } from "../../support/cli";
import { judge, testWith } from "../../support/outside";

const TEXT = everydaySentences().flatMap(({ source, target }) => [source, target]);
const AWKWARD = [
  "",
  " ",
  "  two  spaces ",
  "a\tb\u00a0c",
  "e\u0301te\u0301 ﬁn ½ Ｆｕｌｌ",
  "☃☃ 日本語 😀",
  "x<sep>y <sep> z",
  "ÉCOLE…",
  "\u1112\u1161\u11ab",
];
const KINDS = [
  {},
  { model_type: "bpe" },
  { model_type: "char" },
  { model_type: "word" },
  { normalization_rule_name: "nmt_nfkc_cf", byte_fallback: true, user_defined_symbols: ["<sep>"] },
  {
    model_type: "bpe",
    normalization_rule_name: "identity",
    byte_fallback: true,
    remove_extra_whitespaces: false,
  },
  { model_type: "bpe", user_defined_symbols: ["<sep>"], add_dummy_prefix: false },
  { split_by_whitespace: false, pad_id: 0, unk_id: 3 },
];

testWith("judges")("every kind of model gives the ids and the text that SentencePiece gives", async () => {
  const [folder, lines] = [scratch(), [...TEXT, ...AWKWARD]];
  const theirs = judge(
    `import sentencepiece as spm
found = []
for i, kind in enumerate(given["kinds"]):
    prefix = f"{given['folder']}/{i}"
    spm.SentencePieceTrainer.train(sentence_iterator=iter(given["text"][:400]), model_prefix=prefix, vocab_size=600, hard_vocab_limit=False, num_threads=1, minloglevel=2, **kind)
    model = spm.SentencePieceProcessor(model_file=prefix + ".model")
    found.append([[ids, None if model.unk_id() in ids else model.decode(ids)] for ids in model.encode(given["lines"])])
print(json.dumps(found))`,
    { folder, kinds: KINDS, text: TEXT, lines },
  );
  for (const [i, kind] of KINDS.entries()) {
    const tokenizer = await loadTokenizer(path.join(folder, `${i}.model`));
    const { ids } = await tokenizer.encodeBatch(lines);
    const differing = lines.filter((_, n) => {
      const [wanted, text] = theirs[i][n];
      // A word model gives an <unk> for each unknown word, where SentencePiece gives one for a run of them.
      const ours = ids[n].filter((id, at) => kind.model_type !== "word" || id !== 0 || ids[n][at - 1] !== 0);
      return String(ours) !== String(wanted) || (text !== null && tokenizer.decode(wanted) !== text);
    });
    expect.soft(differing.slice(0, 5), JSON.stringify(kind)).toEqual([]);
  }
});

test("a translator's tokenizer may be an .spm file, and one that is cut short is refused", async () => {
  const file = path.join(ROOT, "tests/fixtures/published/marian/source.spm");
  const subwords = await loadSubwords(file);
  expect(await subwords.decode(await subwords.encode(["Le chat dort."]))).toEqual(["Le chat dort."]);
  const [bytes, short] = [fs.readFileSync(file), path.join(scratch(), "short.spm")];
  for (let length = 0; length < bytes.length; length += 97) {
    fs.writeFileSync(short, bytes.subarray(0, length));
    await expect(loadTokenizer(short)).rejects.toThrow(/cut short, or no SentencePiece model/);
  }
});
