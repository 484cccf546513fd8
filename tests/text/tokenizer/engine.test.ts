// Our engine against Hugging Face's, on pipelines that are put together at random.
import fs from "node:fs";
import { expect, test } from "vitest";
import { randomInteger, seededRandom } from "../../../lab/shared/random";
import {
  createTokenizer,
  decoders as d,
  models,
  normalize,
  normalizers as n,
  preTokenizers as p,
  trainTokenizer,
} from "../../../lab/text/tokenizer";
import { BYTE_TOKENS } from "../../../lab/text/tokenizer/pipeline/byte-alphabet";
import { judge, testWith } from "../../support/outside";
import { awkwardLines, firstDifference, published, PYTHON_COLUMNS } from "./samples";

const random = seededRandom(process.env.MTLAB_FUZZ_SEED ?? 1);
const pick = (items) => items[randomInteger(random, 0, items.length - 1)];
const flag = () => random() < 0.5;
const some = (make) => Array.from({ length: pick([0, 1, 1, 2, 3]) }, make);

const PATTERNS = [
  " ",
  "...",
  "é",
  "\\s+",
  "\\w+|\\d",
  "[[:punct:]]",
  "(?i:'T|the)",
  "\\p{N}{1,3}| ?[^\\s\\p{L}\\p{N}]++[\\r\\n]*",
  "(?<=\\p{L})\\b",
  "\\s+$",
  "\\h{2}",
];
const pattern = () => ((it) => (it.includes("\\") || it.includes("[") ? { regex: it } : it))(pick(PATTERNS));
const behavior = () => pick(["removed", "isolated", "mergedWithPrevious", "mergedWithNext", "contiguous"]);
const metaspace = () => ({ prependScheme: pick(["always", "first", "never"]), split: flag() });

const normalizer = (charsmap) =>
  pick([
    ...[
      n.nfc(),
      n.nfd(),
      n.nfkc(),
      n.nfkd(),
      n.lowercase(),
      n.stripAccents(),
      { type: "Nmt" },
      { type: "ByteLevel" },
    ],
    ...[
      n.strip({ left: flag(), right: flag() }),
      n.prepend("▁"),
      n.replace(pattern(), pick(["", "_", "é😀"])),
      charsmap,
    ],
    n.bert({ cleanText: flag(), handleChineseChars: flag(), stripAccents: flag(), lowercase: flag() }),
  ]);
const preTokenizer = () =>
  pick([
    ...[
      p.whitespace(),
      p.whitespaceSplit(),
      p.bert(),
      p.unicodeScripts(),
      p.delimiter("e"),
      p.metaspace(metaspace()),
    ],
    ...[
      p.digits({ individual: flag() }),
      p.punctuation({ behavior: behavior() }),
      { type: "FixedLength", length: 3 },
    ],
    ...[
      p.byteLevel({ addPrefixSpace: flag(), useRegex: flag() }),
      p.split(pattern(), { behavior: behavior(), invert: flag() }),
    ],
  ]);
const decoder = () =>
  pick([
    ...[
      d.bpe(),
      d.wordPiece({ cleanup: flag() }),
      d.metaspace(metaspace()),
      d.byteLevel(),
      d.ctc({ padToken: "e", wordDelimiter: "t" }),
    ],
    ...[
      d.byteFallback(),
      d.replace(pattern(), "$&"),
      { type: "Fuse" },
      { type: "Strip", content: "▁", start: 1, stop: 0 },
    ],
  ]);
const model = (unkToken = "<unk>") =>
  pick([
    models.bpe({ unkToken: pick([unkToken, undefined]), fuseUnk: flag(), byteFallback: flag() }),
    models.bpe({ unkToken, prefix: pick(["##", undefined]), suffix: pick(["</w>", undefined]) }),
    ...[
      models.wordPiece({ unkToken, maxWordLength: 12 }),
      models.wordLevel({ unkToken }),
      models.unigram({ byteFallback: flag() }),
    ],
  ]);

testWith("shared", "judges")(
  "any pipeline gives Hugging Face's ids, tokens, offsets, words and text",
  async () => {
    const charsmap = JSON.parse(fs.readFileSync(published("t5-base"), "utf8")).normalizer;
    const texts = awkwardLines(40, 5);
    const [files, ours] = [[], []];
    while (files.length < Number(process.env.MTLAB_FUZZ_RUNS ?? 60)) {
      const stages = {
        normalizer: n.sequence(some(() => normalizer(charsmap))),
        preTokenizer: p.sequence(some(preTokenizer)),
        model: model(),
        decoder: d.sequence(some(decoder)),
      };
      const specialTokens = stages.model.byte_fallback ? BYTE_TOKENS : [];
      const trained = await trainTokenizer(stages, ["the été", ...texts.slice(0, 8)], {
        vocabSize: 700,
        specialTokens,
      }).catch((error) => {
        // A random pipeline may erase the whole corpus, or need a larger alphabet. Any other error is a fault.
        if (!/^The corpus is empty|is smaller than the alphabet/.test(error.message)) throw error;
      });
      if (!trained) continue;
      const added = some(() => ({
        content: pick(["the", "Été", "ß", "2024"]),
        singleWord: flag(),
        leftStrip: flag(),
        rightStrip: flag(),
        normalized: flag(),
      }));
      const isErased = ({ content }) =>
        normalize(stages.normalizer, content).replace(/[▁_]/g, "").trim() === "";
      trained.addTokens(added.filter((token) => !isErased(token)));
      const { encodings, ids } = await trained.encodeBatch(texts);
      files.push(JSON.stringify(trained));
      ours.push([...encodings, ...trained.decodeBatch(ids, { skipSpecialTokens: false })]);
    }
    const theirs = judge(
      `${PYTHON_COLUMNS}
from tokenizers import Tokenizer
def run(t):
    encodings = [t.encode(text) for text in given["texts"]]
    return [columns(*it) for it in zip(encodings, given["texts"])] + [t.decode(e.ids, skip_special_tokens=False) for e in encodings]
def unless_it_panics(file):
    try: return run(Tokenizer.from_str(file))
    except BaseException: return None
print(json.dumps([unless_it_panics(file) for file in given["files"]]))`,
      { files, texts },
    );
    expect(theirs.filter(Boolean).length).toBeGreaterThan(0.9 * files.length);
    const stagesOf = (file) =>
      JSON.stringify(JSON.parse(file), (key, value) =>
        /vocab|merges|charsmap/.test(key) || value?.special ? undefined : value,
      );
    const differences = files.flatMap((file, i) => {
      const difference = theirs[i] && firstDifference(ours[i], theirs[i], [...texts, ...texts]);
      return difference ? [[stagesOf(file), difference]] : [];
    });
    expect(differences.slice(0, 4)).toEqual([]);
  },
);

test.each([
  [
    models.bpe({
      vocab: ["a", "aa", "aaaa"],
      merges: [
        ["a", "a"],
        ["aa", "aa"],
      ],
    }),
    50_000,
  ],
  [
    models.unigram({
      vocab: [
        ["a", -1],
        ["aa", -1],
      ],
    }),
    100_000,
  ],
])("a word of 200,000 letters is cut by $type", async (model, count) => {
  expect((await createTokenizer({ model }).encode("a".repeat(200_000))).ids).toHaveLength(count);
});
