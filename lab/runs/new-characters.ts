// Before fine-tuning, a model gets a piece for each character of the new corpus that it could only read as `<unk>`.
import { printable } from "../shared/terminal";
import { asModelReads, type StoredModel } from "../storage/model-files";
import type { Arrays } from "../tensor/safetensors";
import { Vocabulary } from "../text/tokenizer/core/vocabulary";
import { openEngine } from "../text/tokenizer/engine/engine";
import type { TokenizerJson } from "../text/tokenizer/pipeline/types";
import { UNK } from "../text/tokenizer/special";
import { subwordsOf, type Subwords } from "../text/tokenizer/subwords";
import type { ModelConfig } from "../translation/model/config";
import type { Vocabularies } from "../translation/translate/vocabularies";

type Side = keyof Vocabularies;

export interface InitialModel extends StoredModel {
  vocabularies: Vocabularies;
}

const NAME = "The model's tokenizer";

/** Those of the characters that become `<unk>`, as the tokenizer's normalizer writes them. */
async function missingFrom(subwords: Subwords, characters: string[]): Promise<string[]> {
  const { normalize } = openEngine({ normalizer: JSON.parse(subwords.json()).normalizer }, NAME);
  const normalized = [...new Set(characters.flatMap((it) => [...normalize(it)]))].filter((it) =>
    /[^\s▁]/.test(it),
  );
  const encoded = await subwords.encode(normalized);
  return normalized.filter((_, i) => encoded[i].includes(UNK)).sort();
}

/** The tokenizer with these pieces behind its own, which keep their ids. */
function withPieces(subwords: Subwords, pieces: string[]): Subwords {
  const file: TokenizerJson = JSON.parse(subwords.json());
  const { model } = file;
  const { tokens } = new Vocabulary(file);
  if (model.type === "Unigram") {
    const lowest = model.vocab.reduce((least, [, score]) => Math.min(least, score), 0);
    for (const piece of [...tokens.slice(model.vocab.length), ...pieces])
      model.vocab.push([piece as string, lowest]);
  } else {
    for (const { content, id } of file.added_tokens) model.vocab[content] = id;
    pieces.forEach((piece, i) => (model.vocab[piece] = tokens.length + i));
  }
  return subwordsOf(file, NAME);
}

/** A new piece starts as a copy of `<unk>`, which is how the model has read it so far. */
function growTables(arrays: Arrays, config: ModelConfig): Arrays {
  const width = config.embedDim;
  const grown = { ...arrays };
  for (const [name, { values: old }] of Object.entries(arrays)) {
    if (!name.endsWith("Embedding")) continue;
    const rows = name === "sourceEmbedding" ? config.sourceVocabSize : config.targetVocabSize;
    const values = new Float32Array(rows * width);
    values.set(old);
    for (let at = old.length; at < values.length; at += width)
      values.set(old.subarray(UNK * width, (UNK + 1) * width), at);
    grown[name] = { shape: [rows, width], values };
  }
  return grown;
}

const listed = (characters: string[]): string =>
  printable(characters.slice(0, 40).join(" ")) +
  (characters.length > 40 ? ` and ${characters.length - 40} more` : "");

/** `used` has the characters of each side of the corpus. Under LoRA the tables are frozen, so they can't grow. */
export async function withNewCharacters(
  initial: InitialModel,
  used: Record<Side, string[]>,
  isFrozen: boolean,
  log: (line: string) => void,
): Promise<InitialModel> {
  const { config, vocabularies } = initial;
  const wanted = (side: Side): string[] =>
    config.jointVocabulary ? [...used.source, ...used.target] : used[side];
  const missing = async (of: Vocabularies): Promise<string[][]> =>
    Promise.all((["source", "target"] as const).map((side) => missingFrom(of[side], wanted(side))));
  const [ofSource, ofTarget] = await missing(vocabularies);
  const all = [...new Set([...ofSource, ...ofTarget])];
  if (all.length === 0) return initial;
  const hasWholeWords = Object.values(vocabularies).some(
    (it) => JSON.parse(it.json()).model.type === "WordLevel",
  );
  if (isFrozen || hasWholeWords) {
    const cure = hasWholeWords
      ? "Its pieces are whole words, so none is added."
      : "Without --lora-rank, it gets pieces for them.";
    log(`The model has no piece for ${listed(all)}. ${cure}`);
    return initial;
  }

  const grow = (subwords: Subwords, pieces: string[]): Subwords =>
    withPieces(
      subwords,
      pieces.filter((piece) => subwords.idOf(piece) === UNK),
    );
  const target = grow(vocabularies.target, ofTarget);
  const source = config.jointVocabulary ? target : grow(vocabularies.source, ofSource);
  const grown = { ...config, sourceVocabSize: source.size, targetVocabSize: target.size };
  const arrays = growTables(initial.arrays, grown);
  if (config.published?.unknown) {
    // Marian's tokenizer has pieces that its vocabulary lacks. They have ids already, and need only be allowed.
    const isNew = (id: number): boolean => ofTarget.includes(target.piece(id).replace(/^▁/, ""));
    const { unknown } = config.published;
    const width = config.embedDim;
    for (const id of unknown.filter(isNew))
      arrays.outputEmbedding.values.copyWithin(id * width, UNK * width, (UNK + 1) * width);
    grown.published = { ...config.published, unknown: unknown.filter((id) => !isNew(id)) };
  }
  const result = { config: grown, arrays, vocabularies: asModelReads({ source, target }, grown) };
  const left = [...new Set((await missing(result.vocabularies)).flat())];
  log(`Added to the vocabulary: ${listed(all.filter((it) => !left.includes(it))) || "nothing"}`);
  if (left.length > 0) log(`The tokenizer still reads ${listed(left)} as <unk>.`);
  return result;
}
