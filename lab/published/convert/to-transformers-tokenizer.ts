// Writes what text/tokenizer/subwords.ts does around a tokenizer into the tokenizer.json itself: our ids, `EOS` after
// a source, and `<unk>` in a translation. Transformers opens one tokenizer for both languages. Where we have two, it cuts
// text as the source's does and joins pieces as the target's does. The target's pieces then keep their ids, behind a
// mark that no text holds, and the source's follow them.
import * as decoders from "../../text/tokenizer/pipeline/decoders";
import { partsOf } from "../../text/tokenizer/pipeline/parts";
import { sequence, split } from "../../text/tokenizer/pipeline/pre-tokenizers";
import type { AddedTokenJson, PostProcessor } from "../../text/tokenizer/pipeline/types";
import type { TokenizerJson, TokenModel } from "../../text/tokenizer/pipeline/types";
import { EOS, SPECIAL_TOKENS, UNK } from "../../text/tokenizer/special";
import { unknownPiece, type Subwords } from "../../text/tokenizer/subwords";
import type { ModelConfig } from "../../translation/model/config";
import { listPieces } from "./family";

/** U+FFFF is no character. */
const MARK = "\uffff";

/** How much higher the id of a source's piece is there than here. The special ones stay. */
export function sourceIdShift({ jointVocabulary, targetVocabSize }: ModelConfig): number {
  return jointVocabulary ? 0 : targetVocabSize - SPECIAL_TOKENS.length;
}

/** The model with these pieces, in this order. */
function renumbered(model: TokenModel, pieces: string[]): TokenModel {
  if (model.type === "Unigram") {
    const scores = new Map(model.vocab);
    // The score of an unknown character follows from the lowest one, which must therefore stay.
    const lowest = model.vocab.reduce((low, [, score]) => Math.min(low, score), 0);
    return { ...model, unk_id: UNK, vocab: pieces.map((piece) => [piece, scores.get(piece) ?? lowest]) };
  }
  const vocab = Object.fromEntries(pieces.map((piece, id) => [piece, id]));
  if (model.type !== "BPE") return { ...model, vocab, unk_token: SPECIAL_TOKENS[UNK] };
  const isHidden = (piece: string): boolean =>
    !Object.hasOwn(vocab, piece) && Object.hasOwn(vocab, MARK + piece);
  const merges = model.merges
    .map((merge) => (typeof merge === "string" ? (merge.split(" ") as [string, string]) : merge))
    .filter(([left, right]) => ![left, right, left + right].some(isHidden));
  return { ...model, vocab, merges, unk_token: model.unk_token && SPECIAL_TOKENS[UNK], dropout: null };
}

/** Puts the prefix before a text and `EOS` after it. */
function template(prefix: number[], pieces: string[]): PostProcessor {
  const token = (id: number): object => ({ SpecialToken: { id: pieces[id], type_id: 0 } });
  const text = (id: string): object => ({ Sequence: { id, type_id: 0 } });
  const named = [...prefix, EOS].map((id) => [
    pieces[id],
    { id: pieces[id], ids: [id], tokens: [pieces[id]] },
  ]);
  return {
    type: "TemplateProcessing",
    single: [...prefix.map(token), text("A"), token(EOS)],
    pair: [...prefix.map(token), text("A"), text("B"), token(EOS)],
    special_tokens: Object.fromEntries(named),
  };
}

/** The ids that no text gives and no translation shows. */
function specialIds(subwords: Subwords): number[] {
  return listPieces(subwords).flatMap((piece, id) => (id !== UNK && subwords.idOf(piece) === UNK ? id : []));
}

/**
 * `shift` is 0 when the two are one tokenizer. `prefix` holds the ids that come before every source. No text is cut into
 * the `unknown` pieces, which the model can't write.
 */
export function transformersTokenizer(
  source: Subwords,
  target: Subwords,
  shift: number,
  { prefix = [], unknown = [] }: { prefix?: number[]; unknown?: number[] },
): TokenizerJson {
  const reads: TokenizerJson = JSON.parse(source.json());
  const writes: TokenizerJson = JSON.parse(target.json());
  const first = SPECIAL_TOKENS.length;
  const marked = listPieces(target)
    .slice(first, first + shift)
    .map((piece) => MARK + piece);
  const isUnknown = new Set(unknown);
  const pieces = listPieces(source)
    .map((piece, id) => (isUnknown.has(id) ? MARK + piece : piece))
    .flatMap((piece, id) => (id === UNK ? [piece, ...marked] : piece));
  const moved = (id: number): number => (id < first ? id : id + shift);

  const flags = { single_word: false, lstrip: false, rstrip: false, normalized: false, special: true };
  const special = [...new Set([...specialIds(target), ...specialIds(source).map(moved)])];
  const added: AddedTokenJson[] = [
    ...special.map((id) => ({ id, content: pieces[id], ...flags })),
    ...reads.added_tokens
      .map((token) => ({ ...token, id: moved(source.idOf(token.content)) }))
      .filter(({ id }) => id !== UNK),
  ];
  // Some models would find "<s>" in a word like any other piece, so a word that spells one is cut before the ">".
  const spellings = specialIds(source).map((id) => source.piece(id).replace(/[$()*+.?[\\\]^{|}]/g, "\\$&"));
  const cutSpecial = split({ regex: `.(?<=${spellings.join("|")})` }, { behavior: "mergedWithNext" });

  return {
    ...reads,
    truncation: null,
    padding: null,
    added_tokens: added.sort((a, b) => a.id - b.id),
    pre_tokenizer: sequence([...partsOf(reads.pre_tokenizer), cutSpecial]),
    model: renumbered(reads.model, pieces),
    post_processor: template(prefix.map(moved), pieces),
    decoder: decoders.sequence([
      decoders.replace({ regex: `\\A${SPECIAL_TOKENS[UNK]}\\z` }, unknownPiece(writes)),
      decoders.replace(MARK, ""),
      // With no decoder, pieces are joined by spaces.
      writes.decoder ?? decoders.wordPiece({ prefix: MARK, cleanup: false }),
      { type: "Fuse" },
      decoders.replace({ regex: "[\\r\\n]+" }, " "),
      decoders.replace({ regex: "\\A\\s+|\\s+\\z" }, ""),
    ]),
  };
}
