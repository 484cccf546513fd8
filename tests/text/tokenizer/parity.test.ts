// The published tokenizers, against Python's `tokenizers` and `transformers`.
import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { createTokenizer, loadTokenizer, postProcessors } from "../../../lab/text/tokenizer";
import { scratch } from "../../support/cli";
import { judge, shared, testWith } from "../../support/outside";
import { awkwardLines, firstDifference, published, PYTHON_COLUMNS, realLines } from "./samples";

const test = testWith("shared", "judges");

for (const name of ["bert-base-uncased", "gpt2", "t5-base"]) {
  test(`${name} encodes and decodes as in Python: texts, pairs and words`, async () => {
    const awkward = awkwardLines(600);
    const lines = [...realLines(5000), ...awkward];
    const [firsts, seconds] = [awkward.slice(0, 300), awkward.slice(300)];
    const [firstWords, secondWords] = [firsts, seconds].map((texts) => texts.map((text) => text.split(" ")));
    const theirs = judge(
      `${PYTHON_COLUMNS}
from tokenizers import Tokenizer
t = Tokenizer.from_file(given["file"])
singles = t.encode_batch(given["lines"])
ids = [e.ids for e in singles]
pairs = lambda a, b, **options: [columns(t.encode(*p, **options), *p) for p in zip(given[a], given[b])]
print(json.dumps(dict(
    singles=[columns(e, line) for e, line in zip(singles, given["lines"])],
    skipping=t.decode_batch(ids), keeping=t.decode_batch(ids, skip_special_tokens=False),
    pairs=pairs("firsts", "seconds"), bare=pairs("firsts", "seconds", add_special_tokens=False),
    words=pairs("firstWords", "secondWords", is_pretokenized=True), size=t.get_vocab_size())))`,
      { file: published(name), lines, firsts, seconds, firstWords, secondWords },
    );
    const tokenizer = await loadTokenizer(published(name));
    const batch = await tokenizer.encodeBatch(lines);
    const encode = async (texts, options) => (await tokenizer.encodeBatch(texts, options)).encodings;
    expect(tokenizer.vocabSize).toBe(theirs.size);
    expect(firstDifference(batch.encodings, theirs.singles, lines)).toBeUndefined();
    expect(firstDifference(tokenizer.decodeBatch(batch.ids), theirs.skipping, lines)).toBeUndefined();
    expect(
      firstDifference(tokenizer.decodeBatch(batch.ids, { skipSpecialTokens: false }), theirs.keeping, lines),
    ).toBeUndefined();
    expect(firstDifference(await encode(firsts, { pairs: seconds }), theirs.pairs)).toBeUndefined();
    expect(
      firstDifference(await encode(firsts, { pairs: seconds, addSpecialTokens: false }), theirs.bare),
    ).toBeUndefined();
    expect(firstDifference(await encode(firstWords, { pairs: secondWords }), theirs.words)).toBeUndefined();
  });
}

test("the maps between characters, words and tokens are Python's", async () => {
  const texts = realLines(200);
  const theirs = judge(
    `from tokenizers import Tokenizer
t = Tokenizer.from_file(given["file"])
def maps(e):
    return [[[e.char_to_token(i, s), e.char_to_word(i, s), e.word_to_tokens(i, s), e.word_to_chars(i, s)] for s in (0, 1)]
        + [e.token_to_chars(i), e.token_to_word(i), e.token_to_sequence(i)] for i in range(min(len(e), 40))]
print(json.dumps([maps(t.encode(a, b)) for a, b in zip(given["texts"], given["texts"][::-1])]))`,
    { file: published("bert-base-uncased"), texts },
  );
  const batch = await (
    await loadTokenizer(published("bert-base-uncased"))
  ).encodeBatch(texts, { pairs: texts.toReversed() });
  const ours = batch.encodings.map((e) =>
    e.ids
      .slice(0, 40)
      .map((_, i) => [
        ...[0, 1].map((s) => [
          e.charToToken(i, s),
          e.charToWord(i, s),
          e.wordToTokens(i, s),
          e.wordToChars(i, s),
        ]),
        ...[e.tokenToChars(i), e.tokenToWord(i), e.tokenToSequence(i)],
      ]),
  );
  expect(firstDifference(ours, theirs, texts)).toBeUndefined();
});

test("every combination of padding and truncation equals transformers", async () => {
  const bert = await loadTokenizer(published("bert-base-uncased"));
  const gpt2 = await loadTokenizer(published("gpt2"));
  const roberta = createTokenizer(
    { ...gpt2.pipeline, postProcessor: postProcessors.roberta() },
    { specialTokens: ["<pad>"] },
  );
  const folders = [scratch(), scratch()];
  [bert, roberta].forEach((tokenizer, i) => tokenizer.save(folders[i]));

  const texts = ["One two three 😀 five six seven eight nine ten eleven", "Où est-ce ?", "a b c d e f g h"];
  const pairs = ["Short one, this.", "A much longer second text, with more words in it", "i j k l m n o p"];
  const sides = ["left", "right"];
  const paddings = [
    false,
    ...sides.flatMap((side) => [
      { side },
      { side, multipleOf: 8 },
      { side, length: "max" },
      { side, length: "max", multipleOf: 3 },
    ]),
  ];
  const truncations = [false];
  for (const strategy of ["longestFirst", "onlyFirst", "onlySecond"])
    for (const side of sides)
      for (const maxLength of [9, 18, 21])
        for (const [stride, overflow] of [
          [0, false],
          [0, true],
          [1, true],
        ])
          truncations.push({ strategy, side, maxLength, stride, overflow });
  const cases = [0, 1].flatMap((which) =>
    [false, true].flatMap((paired) =>
      paddings.flatMap((padding) =>
        truncations
          // transformers refuses a maxLength that the multiple doesn't divide.
          .filter(
            (truncation) => !(truncation && padding.multipleOf && truncation.maxLength % padding.multipleOf),
          )
          .map((truncation) => ({
            which,
            paired,
            truncation,
            padding: padding.length ? { ...padding, length: truncation.maxLength ?? 20 } : padding,
          })),
      ),
    ),
  );
  cases.push(
    ...cases
      .filter(({ padding }) => padding.multipleOf === 8)
      .map((each) => ({ ...each, truncation: each.truncation && { ...each.truncation, maxLength: 16 } })),
  );

  const theirs = judge(
    `${PYTHON_COLUMNS}
import os; os.environ["USE_TORCH"] = "0"; os.environ["TOKENIZERS_PARALLELISM"] = "false"; os.environ["RUST_BACKTRACE"] = "0"
from transformers import PreTrainedTokenizerFast
tokenizers = [PreTrainedTokenizerFast.from_pretrained(folder) for folder in given["folders"]]
names = dict(longestFirst="longest_first", onlyFirst="only_first", onlySecond="only_second")
def run(case):
    t, cut, pad = tokenizers[case["which"]], case["truncation"] or {}, case["padding"] or {}
    t.truncation_side, t.padding_side = cut.get("side", "right"), pad.get("side", "right")
    try:
        out = t(given["texts"], given["pairs"] if case["paired"] else None,
            truncation=names.get(cut.get("strategy"), False), stride=cut.get("stride", 0),
            padding=bool(pad) and ("max_length" if "length" in pad else "longest"),
            max_length=cut.get("maxLength", pad.get("length")), pad_to_multiple_of=pad.get("multipleOf"),
            return_overflowing_tokens=cut.get("overflow", False))
    except BaseException as error:
        if "stride" in str(error): return "stride"
        if "Truncation error" not in str(error): raise
        return "refused"
    indices = out.get("overflow_to_sample_mapping", range(3))
    assert out["input_ids"] == [e.ids for e in out.encodings]
    return [list(indices), [columns(e, given["texts"][i], given["pairs"][i]) for e, i in zip(out.encodings, indices)]]
print(json.dumps([run(case) for case in given["cases"]]))`,
    { folders, texts, pairs, cases },
  );
  const ours = [];
  for (const { which, paired, ...options } of cases) {
    const batch = [bert, roberta][which].encodeBatch(texts, {
      ...options,
      pairs: paired ? pairs : undefined,
    });
    ours.push(
      await batch.then(
        ({ textIndices, encodings }) => [textIndices, encodings],
        (error) =>
          /strategy/.test(error.message)
            ? "refused"
            : /stride/.test(error.message)
              ? "stride"
              : error.message,
      ),
    );
  }
  expect(ours.filter((result) => Array.isArray(result)).length).toBeGreaterThan(1000);
  expect(firstDifference(ours, theirs, cases)).toBeUndefined();
});

test("folders, added tokens, targets and chat templates go both ways between us and transformers", async () => {
  const [ourFolder, theirFolder] = [scratch(), scratch()];
  const tokenizer = await loadTokenizer(published("gpt2"));
  tokenizer.addSpecialTokens({ pad: "<pad>", image: "<img>", mask: { content: "<mask>", leftStrip: true } });
  tokenizer.addTokens([
    "covid",
    { content: "ing", singleWord: true },
    { content: "<b>", rightStrip: true, normalized: false },
  ]);
  tokenizer.defaults = { modelMaxLength: 12, paddingSide: "left" };
  tokenizer.chatTemplate = {
    default: `{{ bos_token }}{% for m in messages %}
  {% if m.role == 'tool' %}{{ raise_exception('No tools') }}{% endif %}
<|{{ m.role | upper }}|>
{{ m.content | trim }}{{ eos_token }}
{% endfor %}
{% if add_generation_prompt %}<|ASSISTANT|>{{ image_token }}{% endif %}`,
    tool_use: "{{ tools | tojson }}{{ messages | length }}",
  };
  tokenizer.save(ourFolder);
  const lines = ["a <mask> sing ing <b>  covid19 <img>", ...awkwardLines(50)];
  const targets = lines.toReversed();
  const messages = [
    { role: "system", content: " Be brief. " },
    { role: "user", content: "Où ça ? 😀" },
  ];
  const tools = [{ name: "météo", parameters: { days: 3 } }];
  const theirs = judge(
    `import os; os.environ["USE_TORCH"] = "0"
from transformers import PreTrainedTokenizerFast
t = PreTrainedTokenizerFast.from_pretrained(given["ourFolder"])
t.save_pretrained(given["theirFolder"])
out = t(given["lines"], text_target=given["targets"], padding=True, truncation=True)
chat = lambda **options: t.apply_chat_template(given["messages"], tokenize=False, **options)
print(json.dumps(dict(ids=out["input_ids"], labels=out["labels"], size=len(t), image=t.image_token,
    chats=[chat(), chat(add_generation_prompt=True), chat(continue_final_message=True), chat(tools=given["tools"])],
    chatIds=t.apply_chat_template(given["messages"], return_dict=False))))`,
    { ourFolder, theirFolder, lines, targets, messages, tools },
  );
  for (const ours of [tokenizer, await loadTokenizer(ourFolder), await loadTokenizer(theirFolder)]) {
    const { ids, labels } = await ours.encodeBatch(lines, { targets, padding: true, truncation: true });
    const options = [
      {},
      { addGenerationPrompt: true },
      { continueFinalMessage: true },
      { variables: { tools } },
    ];
    const chats = await Promise.all(options.map((each) => ours.applyChatTemplate(messages, each)));
    const chatIds = (await ours.encode(chats[0], { addSpecialTokens: false })).ids;
    expect({ ids, labels, size: ours.vocabSize, image: ours.specialTokens.image, chats, chatIds }).toEqual(
      theirs,
    );
  }
});

testWith("shared")("the older formats equal their tokenizer.json", async () => {
  const lines = [...realLines(5000), ...awkwardLines(600)];
  const encode = async (tokenizer) => {
    const batch = await tokenizer.encodeBatch(lines, { truncation: false });
    return [...batch.ids, ...batch.offsets, ...tokenizer.decodeBatch(batch.ids)];
  };
  const [gpt2, bert] = [
    await loadTokenizer(published("gpt2")),
    await loadTokenizer(published("bert-base-uncased")),
  ];
  const folder = scratch();
  const { vocab, merges } = gpt2.pipeline.model;
  fs.writeFileSync(path.join(folder, "vocab.json"), JSON.stringify(vocab));
  fs.writeFileSync(path.join(folder, "merges.txt"), `#version: 0.2\n${merges.join("\n")}\n`);
  fs.writeFileSync(path.join(folder, "vocab.txt"), `\ufeff${[...bert.vocab().keys()].join("\r\n")}`);

  const expected = await encode(gpt2);
  for (const file of [shared("tokenizers", "gpt2.tiktoken"), path.join(folder, "vocab.json")]) {
    const tokenizer = await loadTokenizer(file);
    expect(firstDifference([...tokenizer.vocab()], [...gpt2.vocab()])).toBeUndefined();
    expect(firstDifference(await encode(tokenizer), expected)).toBeUndefined();
  }
  expect(
    firstDifference(await encode(await loadTokenizer(path.join(folder, "vocab.txt"))), await encode(bert)),
  ).toBeUndefined();
});
