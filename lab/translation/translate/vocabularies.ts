// The tokenizers on the two sides of a translator.
import { UserError } from "../../shared/errors";
import type { Pair } from "../../text/corpus";
import type { IdPair } from "../model/batch";
import type { ModelConfig } from "../model/config";
import { tokenizerFiles } from "../model/files";
import type { Subwords } from "../../text/tokenizer/subwords";

/** With a joint vocabulary the two are one. */
export interface Vocabularies {
  source: Subwords;
  target: Subwords;
}

/** Loads a model's tokenizers, and checks their sizes. A source is encoded behind the prefix that the model expects. */
export async function loadVocabularies(folder: string, config: ModelConfig): Promise<Vocabularies> {
  const { loadSubwords } = await import("../../text/tokenizer/subwords");
  const load = async (file: string, size: number): Promise<Subwords> => {
    const subwords = await loadSubwords(file);
    if (subwords.size === size) return subwords;
    throw new UserError(
      `${file} has ${subwords.size} pieces and the model has ${size}. Restore the tokenizer that it was trained with.`,
    );
  };
  const files = tokenizerFiles(folder, config);
  const target = await load(files.target, config.targetVocabSize);
  const source = config.jointVocabulary ? target : await load(files.source, config.sourceVocabSize);
  const prefix = config.published?.prefix ?? [];
  const encode = async (lines: string[]): Promise<number[][]> =>
    (await source.encode(lines)).map((ids) => [...prefix, ...ids]);
  return { source: prefix.length > 0 ? { ...source, encode } : source, target };
}

export async function encodePairs(vocabularies: Vocabularies, pairs: Pair[]): Promise<IdPair[]> {
  const sources = await vocabularies.source.encode(pairs.map((pair) => pair.source));
  const targets = await vocabularies.target.encode(pairs.map((pair) => pair.target));
  return sources.map((source, i) => ({ source, target: targets[i] }));
}
