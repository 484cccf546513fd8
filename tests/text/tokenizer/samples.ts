// Text and tokenizers that several test files use.
import { unzipSync } from "fflate";
import fs from "node:fs";
import { randomInteger, seededRandom } from "../../../lab/shared/random";
import {
  createTokenizer,
  decoders,
  models,
  normalizers,
  postProcessors,
  preTokenizers,
} from "../../../lab/text/tokenizer";
import { shared } from "../../support/outside";

export const published = (name) => shared("tokenizers", `${name}.tokenizer.json`);

let tatoeba;

/** `count` real lines, English and French, spread over the corpus. Another `offset` gives other lines. */
export function realLines(count, offset = 0) {
  if (!tatoeba) {
    const files = unzipSync(fs.readFileSync(shared("corpora", "fra-eng.zip")));
    tatoeba = Buffer.from(files["fra-eng/fra.txt"])
      .toString()
      .trim()
      .split(/[\t\n]/);
  }
  const step = (Math.floor(tatoeba.length / count) - 1) | 1;
  return Array.from({ length: count }, (_, i) => tatoeba[i * step + offset]);
}

const BITS = [
  ...[
    "the",
    "Été",
    "e\u0301te\u0301",
    "naïve",
    "İstanbul",
    "ΟΔΟΣ",
    "straße",
    "ﬁn",
    "x²",
    "ＡＢ",
    "don't",
    "l’eau",
  ],
  ...["😀", "👩‍👩‍👧", "🇫🇷", "𝒳", "中文", "한글", "नमस्ते", "مرحبا", "\ufdfa", "\u037a", "\u0301", "ʼ", "\ufffd"],
  ...[
    " ",
    " ",
    " ",
    " ",
    " ",
    " ",
    "  ",
    "\t",
    "\n",
    "\r\n",
    "\u00a0",
    "\u202f",
    "\u2009",
    "\u200b",
    "\u3000",
  ],
  ...[
    "\ufeff",
    "\u00ad",
    "\0",
    "\x01",
    "\x85",
    "?",
    "!",
    ":",
    "...",
    "-",
    "«",
    "$3.14",
    "2024",
    "▁",
    "Ġ",
    "##",
  ],
  ...["[SEP]", "[MASK]", "<s>", "</s>", "<unk>", "<|endoftext|>", "<extra_id_0>", "__proto__", "constructor"],
];

/** Seeded text made of whatever trips tokenizers up. */
export function awkwardLines(count, seed = 1) {
  const random = seededRandom("awkward", seed);
  const bit = () => BITS[randomInteger(random, 0, BITS.length - 1)];
  return Array.from({ length: count }, () =>
    Array.from({ length: randomInteger(random, 0, 12) }, bit).join(""),
  );
}

/** A BERT in small, whose every letter is a token. */
export function tinyBert() {
  const letters = [..."abcdefghijklmnopqrstuvwxyz"];
  const vocab = [
    "[PAD]",
    "[UNK]",
    "[CLS]",
    "[SEP]",
    "play",
    "##ing",
    "cafe",
    "!",
    ...letters,
    ...letters.map((c) => `##${c}`),
  ];
  const pipeline = {
    normalizer: normalizers.bert(),
    preTokenizer: preTokenizers.bert(),
    model: models.wordPiece({ vocab }),
    postProcessor: postProcessors.bert(),
    decoder: decoders.wordPiece(),
  };
  return createTokenizer(pipeline, { specialTokens: ["[PAD]"] });
}

/** Python that writes an encoding as we do. `texts` has the encoding's one or two texts, whole or as words. */
export const PYTHON_COLUMNS = `
def columns(e, *texts):
    def span(offsets, sequence, word):
        if sequence is None: return list(offsets)
        text = texts[sequence] if isinstance(texts[sequence], str) else texts[sequence][word]
        return [len(text[:at].encode("utf-16-le")) // 2 for at in offsets]
    sequences = [None if special else s for s, special in zip(e.sequence_ids, e.special_tokens_mask)]
    return dict(ids=e.ids, tokens=e.tokens, typeIds=e.type_ids, attentionMask=e.attention_mask,
        specialTokensMask=e.special_tokens_mask, wordIds=e.word_ids, sequenceIds=sequences,
        offsets=[span(*each) for each in zip(e.offsets, sequences, e.word_ids)])
`;

/** Compares long lists quickly, and shows the first pair that differs. */
export function firstDifference(ours, theirs, inputs = []) {
  const canonical = (value) =>
    JSON.stringify(value, (_, inner) =>
      inner?.constructor === Object ? Object.entries(inner).sort() : inner,
    );
  for (let i = 0; i < Math.max(ours.length, theirs.length); i++) {
    if (canonical(ours[i]) !== canonical(theirs[i]))
      return JSON.stringify({ input: inputs[i] ?? i, ours: ours[i], theirs: theirs[i] });
  }
}
