// The simplest tokenizer: an id for each word. It is enough for the toy task, and needs no training.
import { BOS, EOS, PAD, SPECIAL_TOKENS, UNK } from "../tokenizer/special";
import type { Pair } from "./pairs";

export interface WordVocabulary {
  size: number;
  /** The word of each id. The four special tokens come first. */
  words: string[];
  /** An id for each word, with no BOS and no EOS. An unknown word is UNK. */
  encode(sentence: string): number[];
  /** The words, with spaces between them. PAD, BOS and EOS are dropped, and hyphens don't come back. */
  decode(ids: number[]): string;
}

/** Hyphens separate words too, so "quatre-vingt-dix" is three. */
function wordsOf(sentence: string): string[] {
  return sentence
    .normalize("NFC")
    .toLowerCase()
    .split(/[\s-]+/)
    .filter(Boolean);
}

/** One vocabulary for both languages of `pairs`, in lower case and in alphabetical order. */
export function wordVocabulary(pairs: Pair[]): WordVocabulary {
  const seen = new Set(pairs.flatMap(({ source, target }) => wordsOf(`${source} ${target}`)));
  const words = [...SPECIAL_TOKENS, ...[...seen].sort()];
  const ids = new Map(words.map((word, id) => [word, id]));
  return {
    size: words.length,
    words,
    encode: (sentence) => wordsOf(sentence).map((word) => ids.get(word) ?? UNK),
    decode: (sentence) =>
      sentence
        .filter((id) => id !== PAD && id !== BOS && id !== EOS)
        .map((id) => words[id] ?? words[UNK])
        .join(" "),
  };
}
