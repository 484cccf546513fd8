// The pipelines that `mtlab train` and `mtlab subwords train` use.
import type { Normalizer, Pipeline, PreTokenizer, TokenDecoder } from "./types";

type Stages = Omit<Pipeline, "model">;

const replace = (regex: string, content: string): Normalizer => ({
  type: "Replace",
  pattern: { Regex: regex },
  content,
});

/** Writes each space as `▁` at the start of the next word, which makes decoding exact. */
const METASPACE: PreTokenizer & TokenDecoder = {
  type: "Metaspace",
  replacement: "▁",
  prepend_scheme: "always",
  split: true,
};

/** For text as people type it. Only differences that carry no meaning are dropped: case and accents stay. */
export const ORDINARY_TEXT = {
  normalizer: {
    type: "Sequence",
    normalizers: [
      replace("[\u00ad\u2060\ufeff]", ""), // soft hyphen, word joiner, byte order mark
      { type: "NFC" },
      replace("[‘’ʼ]", "'"),
      // Some French has a zero-width space where a space belongs, so it counts as one.
      replace("[\\s\u200b]{2,}|[^\\S ]|\u200b", " "),
      // French puts a space before these marks, or a narrow one, or none.
      replace(" (?=[?!:;])", ""),
      { type: "Strip", strip_left: true, strip_right: true },
    ],
  },
  preTokenizer: {
    type: "Sequence",
    pretokenizers: [
      METASPACE,
      // A word is a run of letters, a run of digits or one other character, with the space before it.
      {
        type: "Split",
        pattern: { Regex: "▁?(?:[\\p{L}\\p{M}]+|\\p{N}+|[^▁])" },
        behavior: "Isolated",
        invert: false,
      },
    ],
  },
  decoder: METASPACE,
} satisfies Stages;

/** For text that is tokenized already: it is split at spaces and comes back unchanged. */
export const PRETOKENIZED_TEXT = { preTokenizer: METASPACE, decoder: METASPACE } satisfies Stages;
