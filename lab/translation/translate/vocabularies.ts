// The tokenizers on the two sides of a translator.
import type { Pair } from "../../text/corpus";
import type { IdPair } from "../model/batch";
import type { Subwords } from "../../text/tokenizer/subwords";

/** With a joint vocabulary the two are one. */
export interface Vocabularies {
  source: Subwords;
  target: Subwords;
}

export async function encodePairs(vocabularies: Vocabularies, pairs: Pair[]): Promise<IdPair[]> {
  const sources = await vocabularies.source.encode(pairs.map((pair) => pair.source));
  const targets = await vocabularies.target.encode(pairs.map((pair) => pair.target));
  return sources.map((source, i) => ({ source, target: targets[i] }));
}
