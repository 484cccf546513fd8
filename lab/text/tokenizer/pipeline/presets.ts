// The pipelines that `mtlab train` and `mtlab subwords train` use, without their model.
import * as decoders from "./decoders";
import { nfc, replace, sequence, strip } from "./normalizers";
import * as preTokenizers from "./pre-tokenizers";
import type { Pipeline } from "./types";

export type Stages = Omit<Pipeline, "model">;

/** For text as people type it. Only differences that carry no meaning are dropped: case and accents stay. */
export const ORDINARY_TEXT: Stages = {
  normalizer: sequence([
    replace({ regex: "[\u00ad\u2060\ufeff]" }, ""), // soft hyphen, word joiner, byte order mark
    nfc(),
    replace({ regex: "[‘’ʼ]" }, "'"),
    // Every run of spaces of any width, zero included, becomes one plain space.
    replace({ regex: "[\\s\u200b]{2,}|[^\\S ]|\u200b" }, " "),
    // French puts a space before these marks, or a narrow one, or none.
    replace({ regex: " (?=[?!:;])" }, ""),
    strip(),
  ]),
  preTokenizer: preTokenizers.sequence([
    preTokenizers.metaspace(),
    // A word is a run of letters, a run of digits or one other character, with the space before it.
    preTokenizers.split({ regex: "▁?(?:[\\p{L}\\p{M}]+|\\p{N}+|[^▁])" }),
  ]),
  decoder: decoders.metaspace(),
};

/** For text that is tokenized already: it is split at spaces and comes back unchanged. */
export const PRETOKENIZED_TEXT: Stages = {
  preTokenizer: preTokenizers.metaspace(),
  decoder: decoders.metaspace(),
};
