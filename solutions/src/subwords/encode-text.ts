import { UNK } from "mtlab";
import type { Merge } from "./best-pair";
import { encodeWord } from "./encode-word";
import { splitWords } from "./split-words";

/** The id of each piece of the text, which is its index in `vocabulary`, or `UNK` if it isn't there. */
export function encodeText(text: string, merges: Merge[], vocabulary: string[]): number[] {
  // BEGIN SOLUTION
  const pieces = splitWords(text).flatMap((word) => encodeWord(word, merges));
  return pieces.map((piece) => (vocabulary.includes(piece) ? vocabulary.indexOf(piece) : UNK));
  // END SOLUTION
}
