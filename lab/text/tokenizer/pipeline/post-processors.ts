// Stage 4: put special tokens around one text or a pair. Tokens are named here, and get their ids
// when the tokenizer is created or trained.
import type { PostProcessor, TemplateItem } from "./types";

/** Stands for an id that isn't known yet. */
const LATER = -1;

function parse(template: string): TemplateItem[] {
  return template
    .trim()
    .split(/\s+/)
    .map((item) => {
      const [, name, type] = /^(.*?)(?::(\d+))?$/.exec(item) as RegExpExecArray;
      const text = /^\$(?:([AB])|(\d*))$/i.exec(name);
      if (!text) return { SpecialToken: { id: name, type_id: Number(type ?? 0) } };
      return {
        Sequence: { id: text[1]?.toUpperCase() === "B" ? "B" : "A", type_id: Number(type ?? text[2] ?? 0) },
      };
    });
}

/**
 * `$A` and `$B` are the texts, and `:1` sets a type id. BERT's is
 * `{ single: "[CLS] $A [SEP]", pair: "[CLS] $A [SEP] $B:1 [SEP]:1" }`.
 */
export function template({ single, pair = "$A $B:1" }: { single: string; pair?: string }): PostProcessor {
  const items = { single: parse(single), pair: parse(pair) };
  const names = [...items.single, ...items.pair].flatMap((item) =>
    "SpecialToken" in item ? item.SpecialToken.id : [],
  );
  const specialTokens = names.map((name) => [name, { id: name, ids: [LATER], tokens: [name] }]);
  return { type: "TemplateProcessing", ...items, special_tokens: Object.fromEntries(specialTokens) };
}

/** `[CLS] A [SEP] B [SEP]`, with type id 1 from B on. */
export function bert({ cls = "[CLS]", sep = "[SEP]" }: { cls?: string; sep?: string } = {}): PostProcessor {
  return { type: "BertProcessing", sep: [sep, LATER], cls: [cls, LATER] };
}

export interface TrimOptions {
  /** Leaves a token's leading space out of its offsets. Default true. */
  trimOffsets?: boolean;
  /** Whether the pre-tokenizer added a space before the text, which offsets don't hold anyway. Default true. */
  addPrefixSpace?: boolean;
}

/** `<s> A </s> </s> B </s>`, with type id 0 throughout. */
export function roberta(options: TrimOptions & { cls?: string; sep?: string } = {}): PostProcessor {
  const { cls = "<s>", sep = "</s>", trimOffsets = true, addPrefixSpace = true } = options;
  return {
    type: "RobertaProcessing",
    sep: [sep, LATER],
    cls: [cls, LATER],
    trim_offsets: trimOffsets,
    add_prefix_space: addPrefixSpace,
  };
}

/** Adds no token: it only trims offsets. */
export function byteLevel({ trimOffsets = true, addPrefixSpace = true }: TrimOptions = {}): PostProcessor {
  return { type: "ByteLevel", add_prefix_space: addPrefixSpace, trim_offsets: trimOffsets, use_regex: true };
}

/** Runs these in order. At most one of them may add tokens. */
export const sequence = (processors: PostProcessor[]): PostProcessor => ({ type: "Sequence", processors });
