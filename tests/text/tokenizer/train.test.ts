import fc from "fast-check";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { toyPairs } from "../../../lab/text/corpus";
import {
  decoders,
  loadTokenizer,
  models,
  normalizers,
  postProcessors,
  preTokenizers,
  retrainTokenizer,
  trainTokenizer,
} from "../../../lab/text/tokenizer";
import { openEngine } from "../../../lab/text/tokenizer/engine/engine";
import { ORDINARY_TEXT, PRETOKENIZED_TEXT } from "../../../lab/text/tokenizer/pipeline/presets";
import { cutsAtSpaces } from "../../../lab/text/tokenizer/pipeline/chunks";
import { trainBpe } from "../../../lab/text/tokenizer/train/bpe";
import { Lattice } from "../../../lab/text/tokenizer/train/lattice";
import { countWords } from "../../../lab/text/tokenizer/train/words";
import { scratch } from "../../support/cli";
import { judge, testWith } from "../../support/outside";
import { awkwardLines, firstDifference, published, realLines } from "./samples";

const unkToken = "<unk>";
const spaces = preTokenizers.whitespace();
const PIPELINES = {
  bpe: { ...ORDINARY_TEXT, model: models.bpe({ unkToken }) },
  bytes: { preTokenizer: preTokenizers.byteLevel(), model: models.bpe(), decoder: decoders.byteLevel() },
  suffix: { preTokenizer: spaces, model: models.bpe({ unkToken, suffix: "</w>" }), decoder: decoders.bpe() },
  prefix: {
    preTokenizer: spaces,
    model: models.bpe({ unkToken, prefix: "##" }),
    decoder: decoders.wordPiece(),
  },
  wordpiece: {
    normalizer: normalizers.bert(),
    preTokenizer: preTokenizers.bert(),
    model: models.wordPiece({ unkToken }),
  },
  wordlevel: { preTokenizer: spaces, model: models.wordLevel({ unkToken }) },
  unigram: { ...ORDINARY_TEXT, model: models.unigram({ unkToken }) },
};
const lines = toyPairs(300).flatMap(({ source, target }) => [source, target]);
const learned = (tokenizer) => [...tokenizer.vocab().keys()];

/** BPE by its definition: recount everything after each merge. */
function plainMerges(counts, rounds) {
  const tokens = [...new Set([...counts.keys()].join(""))].sort();
  let words = [...counts].map(([word, count]) => [` ${[...word].join("  ")} `, count]);
  const merges = [];
  while (merges.length < rounds) {
    const pairs = new Map();
    for (const [word, count] of words) {
      const symbols = word.trim().split("  ");
      symbols
        .slice(1)
        .forEach((right, i) =>
          pairs.set(`${symbols[i]} ${right}`, (pairs.get(`${symbols[i]} ${right}`) ?? 0) + count),
        );
    }
    const rank = ([pair, count]) => [-count, ...pair.split(" ").map((token) => tokens.indexOf(token))];
    const [best] = [...pairs].sort((a, b) =>
      rank(a)
        .map((x, i) => x - rank(b)[i])
        .find(Boolean),
    );
    if (!best) break;
    const [left, right] = best[0].split(" ");
    merges.push([left, right]);
    tokens.push(left + right);
    words = words.map(([word, count]) => [
      word.replaceAll(` ${left}  ${right} `, ` ${left}${right} `),
      count,
    ]);
  }
  return merges;
}

test("the quick BPE trainer makes the merges of the plain one", () => {
  const word = fc.string({ unit: fc.constantFrom("a", "b", "c"), minLength: 1, maxLength: 9 });
  fc.assert(
    fc.property(fc.array(fc.tuple(word, fc.integer({ min: 1, max: 5 })), { minLength: 1 }), (entries) => {
      const counts = new Map(entries);
      const { merges } = trainBpe(counts, { prefix: "", suffix: "" }, { vocabSize: 1000, specialTokens: [] });
      expect(merges).toEqual(plainMerges(counts, 1000));
    }),
    { seed: 1, numRuns: 200 },
  );
});

test("the E step weighs each cut by its probability", () => {
  // The words "ab" (3 times) and "a" (once), with the pieces a, b and ab.
  const edges = {
    start: Int32Array.of(0, 0, 1, 2),
    end: Int32Array.of(1, 2, 2, 3),
    piece: Int32Array.of(0, 2, 1, 0),
  };
  const lattice = new Lattice(edges, Float64Array.of(3, 3, 1));
  const split = (0.5 * 0.2) / (0.5 * 0.2 + 0.3);
  expect(lattice.expectedCounts(Float64Array.of(0.5, 0.2, 0.3).map(Math.log))).toBeAllclose([
    3 * split + 1,
    3 * split,
    3 * (1 - split),
  ]);
  expect([...lattice.piecesToReplace(3)]).toEqual([Infinity, Infinity, 2]);
});

test("counting by chunks gives the words of whole lines", async () => {
  const texts = [...awkwardLines(1500, 2), ...lines.slice(0, 50)];
  const cleaners = [null, normalizers.nfkd(), normalizers.bert(), normalizers.strip()];
  const cutters = [
    spaces,
    preTokenizers.bert(),
    preTokenizers.byteLevel(),
    preTokenizers.metaspace({ prependScheme: "never" }),
  ];
  const all = [
    ORDINARY_TEXT,
    PRETOKENIZED_TEXT,
    ...cleaners.flatMap((normalizer) => cutters.map((preTokenizer) => ({ normalizer, preTokenizer }))),
  ];
  expect(all.filter(cutsAtSpaces)).toHaveLength(15);
  for (const stages of all) {
    const engine = openEngine({ normalizer: stages.normalizer, pre_tokenizer: stages.preTokenizer }, "It");
    const expected = new Map();
    for (const { text: word } of texts.flatMap((text) => engine.preTokenize(engine.normalize(text))))
      expected.set(word, (expected.get(word) ?? 0) + 1);
    expect(
      firstDifference([...(await countWords(texts, stages))].sort(), [...expected].sort()),
      JSON.stringify(stages),
    ).toBeUndefined();
  }
});

test.each(["bpe", "wordpiece", "wordlevel", "unigram"])(
  "%s is the same from an array, a stream and files, in any order",
  async (name) => {
    const file = path.join(scratch(), "é text.txt");
    fs.writeFileSync(file, lines.toReversed().join("\r\n"));
    async function* stream() {
      yield lines.slice(100);
      yield* lines.slice(0, 100);
    }
    const results = [];
    for (const corpus of [lines, stream(), { files: [file] }])
      results.push(await trainTokenizer(PIPELINES[name], corpus, { vocabSize: 55 }));
    expect(results[0].vocabSize).toBe(55);
    expect(new Set(results.map((tokenizer) => JSON.stringify(tokenizer))).size).toBe(1);
  },
);

test.each([models.bpe({ unkToken }), models.wordPiece({ unkToken, prefix: "" }), models.unigram()])(
  "$type honours its options",
  async (model) => {
    const train = async (options) =>
      learned(
        await trainTokenizer({ preTokenizer: spaces, model }, ["abab abab abab xy xy z"], {
          vocabSize: 99,
          ...options,
        }),
      );
    expect(await train({})).toEqual(expect.arrayContaining(["abab", "xy", "z"]));
    expect(await train({ minFrequency: 3 })).not.toContain("xy");
    expect((await train({ maxTokenLength: 2 })).filter((token) => token.length > 2)).toEqual([unkToken]);
    expect(
      (await train({ limitAlphabet: 3, initialAlphabet: ["é"] }))
        .filter((token) => token.length === 1)
        .sort(),
    ).toEqual(["a", "b", "é"]);
    expect((await train({ specialTokens: { pad: "[PAD]", cls: "[CLS]" } })).slice(0, 3)).toEqual([
      "[PAD]",
      "[CLS]",
      unkToken,
    ]);
    await expect(train({ vocabSize: 5 })).rejects.toThrow(/smaller than the alphabet.*at least 6/);
  },
);

test("Unigram's own options count, and its probabilities sum to one", async () => {
  const train = async (options) =>
    (await trainTokenizer(PIPELINES.unigram, lines, { vocabSize: 50, ...options })).pipeline.model.vocab;
  const vocab = await train({});
  expect(vocab.slice(1).reduce((sum, [, score]) => sum + Math.exp(score), 0)).toBeCloseTo(1, 4);
  for (const options of [{ seedSize: 3 }, { shrinkingFactor: 0.1 }, { subIterations: 1 }])
    expect(await train(options)).not.toEqual(vocab);
});

test("bytes spell any text, and dropout varies the cut but not the text", async () => {
  const preTokenizer = preTokenizers.byteLevel({ addPrefixSpace: false });
  const dropping = await trainTokenizer(
    { ...PIPELINES.bytes, preTokenizer, model: models.bpe({ dropout: 0.3 }) },
    lines,
    { vocabSize: 400 },
  );
  const fallback = await trainTokenizer(
    { model: models.bpe({ byteFallback: true }), decoder: decoders.byteFallback() },
    lines,
    { vocabSize: 400 },
  );
  const texts = awkwardLines(200);
  for (const tokenizer of [dropping, fallback])
    expect(tokenizer.decodeBatch((await tokenizer.encodeBatch(texts)).ids)).toEqual(texts);
  expect(
    new Set((await dropping.encodeBatch(Array(50).fill(lines[0]))).ids.map(String)).size,
  ).toBeGreaterThan(1);
});

test.each(Object.keys(PIPELINES))("%s gives a text the same ids chunk by chunk as whole", async (name) => {
  const pipeline = name === "suffix" ? { ...PIPELINES.suffix, model: models.bpe() } : PIPELINES[name]; // drops the unknown
  const tokenizer = await trainTokenizer(pipeline, lines, { vocabSize: 300 });
  tokenizer.addSpecialTokens([{ content: "[MASK]", leftStrip: true, rightStrip: true }]);
  const texts = awkwardLines(300, 4).map(
    (text, i) => `${["", "un deux", "É"][i % 3]}${text} cent 😀 ΟΔΟΣ six`,
  );
  const whole = openEngine(tokenizer.toJSON(), "It");
  const alone = texts.map((text) => whole.encode(text).ids);
  for (const round of ["first", "remembered"]) {
    expect(firstDifference((await tokenizer.encodeBatch(texts)).ids, alone, texts), round).toBeUndefined();
  }
});

test("a post-processor's tokens get their ids from training", async () => {
  const postProcessor = postProcessors.template({
    single: "[CLS] $A [SEP]",
    pair: "[CLS] $A [SEP] $B:1 [SEP]:1",
  });
  const tokenizer = await trainTokenizer({ ...PIPELINES.wordlevel, postProcessor }, ["a a b"], {
    vocabSize: 9,
  });
  expect(await tokenizer.encode("a", { pair: "b c" })).toMatchObject({
    ids: [1, 3, 2, 4, 0, 2],
    typeIds: [0, 0, 0, 1, 1, 1],
  });
});

test.each([
  [[], {}, /corpus is empty/],
  [["", "  "], {}, /corpus is empty/],
  ["train.txt", {}, /array or other iterable/],
  [[{ source: "a" }], {}, /holds strings/],
  [{ files: ["no such.txt"] }, {}, /no such\.txt/],
  [lines, { vocabSize: undefined }, /needs a vocabSize/],
  [lines, { vocabSize: 1.5 }, /whole number/],
  [lines, { vocab_size: 9 }, /no option "vocab_size"/],
  [lines, { shrinkingFactor: 1 }, /between 0 and 1/],
  [lines, { specialTokens: "[PAD]" }, /array of tokens/],
])("a wrong call is explained (%#)", async (corpus, options, message) => {
  await expect(trainTokenizer(PIPELINES.bpe, corpus, { vocabSize: 99, ...options })).rejects.toThrow(message);
});

testWith("shared")("retraining keeps the pipeline and the special tokens", async () => {
  for (const name of ["bert-base-uncased", "gpt2", "t5-base"]) {
    const old = await loadTokenizer(published(name));
    const fresh = await retrainTokenizer(old, lines, { vocabSize: 400 });
    expect(fresh.specialTokens).toEqual(old.specialTokens);
    const [before, after] = [await old.encode(lines[0]), await fresh.encode(lines[0])];
    expect(after.length).toBeLessThan(before.length);
    expect(fresh.decode(after.ids, { skipSpecialTokens: false })).toBe(
      old.decode(before.ids, { skipSpecialTokens: false }),
    );
  }
});

testWith("shared", "judges")("Python cuts as we do, and its own training is not 3% better", async () => {
  const [corpus, heldOut] = [realLines(8000), realLines(2000, 7)];
  const texts = [...heldOut, ...awkwardLines(200)];
  const options = { vocabSize: 1500, specialTokens: [unkToken] };
  const tokenizers = [];
  for (const pipeline of Object.values(PIPELINES))
    tokenizers.push(await trainTokenizer(pipeline, corpus, options));
  const theirs = judge(
    `from tokenizers import Tokenizer, pre_tokenizers, trainers
def compare(file):
    t, model = Tokenizer.from_str(json.dumps(file)), file["model"]
    ids = [e.ids for e in t.encode_batch(given["texts"])]
    decoded = t.decode_batch(ids)
    options = {key: model[key] for key in ("continuing_subword_prefix", "end_of_word_suffix") if model.get(key)}
    if model["type"] == "Unigram": options["unk_token"] = "<unk>"
    if file["pre_tokenizer"]["type"] == "ByteLevel": options["initial_alphabet"] = pre_tokenizers.ByteLevel.alphabet()
    trainer = getattr(trainers, model["type"].replace("BPE", "Bpe") + "Trainer")
    t.train_from_iterator(given["corpus"], trainer(vocab_size=1500, special_tokens=["<unk>"], show_progress=False, **options))
    return dict(ids=ids, decoded=decoded, size=t.get_vocab_size(), tokens=sum(map(len, t.encode_batch(given["heldOut"]))))
print(json.dumps([compare(file) for file in given["tokenizers"]]))`,
    { tokenizers, corpus, heldOut, texts },
  );
  for (const [i, tokenizer] of tokenizers.entries()) {
    const { ids } = await tokenizer.encodeBatch(texts);
    expect(firstDifference(ids, theirs[i].ids, texts)).toBeUndefined();
    expect(firstDifference(tokenizer.decodeBatch(ids), theirs[i].decoded, texts)).toBeUndefined();
    expect(tokenizer.vocabSize).toBe(theirs[i].size);
    expect(ids.slice(0, heldOut.length).flat().length / theirs[i].tokens).toBeLessThanOrEqual(1.03);
  }
});
