// Finds what makes a tokenizer.json unusable, here or in Hugging Face's library, before any of it runs.
// Each message ends the sentence "… can't be used: ".
import { UserError } from "../../../shared/errors";
import { isRecord } from "../../../shared/json";
import { partsOf } from "../pipeline/parts";
import type { BpeModel, TokenizerJson, TokenModel } from "../pipeline/types";
import { isSoundCharsmap } from "./charsmap";

/** Ids index arrays and embedding tables, so one that is far too large would exhaust the memory. */
export const MAX_ID = 10_000_000;

const KNOWN_PARTS = {
  normalizer:
    "NFC NFD NFKC NFKD Lowercase Strip StripAccents Replace Prepend BertNormalizer Precompiled Nmt ByteLevel",
  pre_tokenizer:
    "Whitespace WhitespaceSplit Punctuation Digits CharDelimiterSplit Split Metaspace ByteLevel UnicodeScripts " +
    "BertPreTokenizer FixedLength",
  post_processor: "TemplateProcessing BertProcessing RobertaProcessing ByteLevel",
  decoder: "BPEDecoder WordPiece Metaspace ByteLevel CTC Replace ByteFallback Fuse Strip",
};

export function isId(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 0 && (value as number) <= MAX_ID;
}

export function demand(condition: unknown, problem: string): asserts condition {
  if (!condition) throw new UserError(problem);
}

/** Runs `action`, and puts the tokenizer's name before its complaint. */
export function naming<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(`${name} can't be used: ${error.message.replace(/\.?$/, ".")}`);
  }
}

function checkMerges({ vocab, merges, continuing_subword_prefix }: BpeModel): void {
  demand(Array.isArray(merges), "its BPE model has no list of merges");
  const prefix = continuing_subword_prefix ?? "";
  merges.forEach((merge: unknown, index) => {
    const pair = typeof merge === "string" ? merge.split(" ") : merge;
    const refuse = (problem: string): never => {
      throw new UserError(`merge ${index + 1}, ${JSON.stringify(merge)}, ${problem}`);
    };
    if (
      !Array.isArray(pair) ||
      pair.length !== 2 ||
      typeof pair[0] !== "string" ||
      typeof pair[1] !== "string"
    ) {
      return refuse("is not two tokens");
    }
    const [left, right] = pair as string[];
    if (!right.startsWith(prefix)) refuse(`has a second token without the prefix "${prefix}"`);
    for (const token of [left, right, left + right.slice(prefix.length)]) {
      if (!Object.hasOwn(vocab, token)) refuse(`needs "${token}", which the vocabulary lacks`);
    }
  });
}

/** Throws unless the model is one of the four, with a sound vocabulary. */
export function checkModel(model: TokenModel): void {
  demand(
    ["BPE", "WordPiece", "WordLevel", "Unigram"].includes(model?.type),
    `its model is of the unknown type ${JSON.stringify(model?.type)}. Known: BPE, WordPiece, WordLevel, Unigram`,
  );
  if (model.type === "Unigram") {
    const isEntry = (entry: unknown): boolean =>
      Array.isArray(entry) && typeof entry[0] === "string" && Number.isFinite(entry[1]);
    demand(
      Array.isArray(model.vocab) && model.vocab.every(isEntry),
      "its vocabulary is not a list of [token, score]",
    );
    demand(
      model.unk_id == null || model.vocab[model.unk_id],
      `its unk_id, ${model.unk_id}, is outside the vocabulary`,
    );
    return;
  }
  demand(isRecord(model.vocab), "its model has no vocabulary of tokens and ids");
  const seen = new Set<number>();
  for (const token of Object.keys(model.vocab)) {
    const id = model.vocab[token];
    if (!isId(id)) throw new UserError(`the id of "${token}" is not a whole number from 0 to ${MAX_ID}`);
    if (seen.has(id)) throw new UserError(`"${token}" has the id ${id}, and so has another token`);
    seen.add(id);
  }
  if (model.type === "BPE") checkMerges(model);
}

/** Throws unless every part of every stage is known and safe to run. */
export function checkStages(file: Partial<TokenizerJson>): void {
  for (const [stage, known] of Object.entries(KNOWN_PARTS)) {
    const whole = file[stage as "normalizer"];
    demand(whole == null || isRecord(whole), `its ${stage} is not one part. Join several with sequence([…])`);
    for (const part of partsOf<{ type: string; [setting: string]: unknown }>(whole)) {
      demand(
        known.split(" ").includes(part.type),
        `its ${stage} has the unknown type ${JSON.stringify(part.type)}. Known: ${known.replaceAll(" ", ", ")}, Sequence`,
      );
      if (part.type === "Precompiled")
        demand(isSoundCharsmap(part.precompiled_charsmap), "its precompiled table is damaged");
      if (part.type === "FixedLength")
        demand(part.length !== 0, "its FixedLength pre-tokenizer has the length 0");
      if (part.type === "Prepend")
        demand(part.prepend !== "", "its Prepend normalizer has nothing to prepend");
      if (stage === "normalizer" && part.type === "Replace") {
        demand(
          !Object.values(part.pattern ?? {}).includes(""),
          "its Replace normalizer has an empty pattern",
        );
      }
    }
  }
}
