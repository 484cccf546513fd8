// Stage 3 at work: how each of the four models cuts one word into tokens.
import { Heap } from "heap-js";
import { z } from "zod";
import { UserError } from "../../../shared/errors";
import { BYTE_TOKENS } from "../pipeline/byte-alphabet";
import { idsOf } from "../pipeline/parts";
import type { BpeModel, TokenModel, UnigramModel, WordPieceModel } from "../pipeline/types";
import { demand, MAX_ID } from "./soundness";

/** `start` and `end` count the word's UTF-8 bytes, since a token may be a part of a character. */
export interface Token {
  id: number;
  text: string;
  start: number;
  end: number;
}

export type Cut = (word: string) => Token[];
type Ids = Map<string, number>;

/** How far below the rarest piece Unigram scores an unknown character. */
const UNKNOWN_PENALTY = 10;
const CACHE_LIMITS = { words: 50_000, length: 64 };

const SETTINGS = z.object({
  dropout: z.number().min(0).max(1).nullish(),
  max_input_chars_per_word: z.int().min(0).optional(),
  unk_id: z.int().nullish(),
  ...Object.fromEntries(
    ["unk_token", "continuing_subword_prefix", "end_of_word_suffix"].map((name) => [
      name,
      z.string().nullish(),
    ]),
  ),
});

export function byteLength(text: string): number {
  let bytes = text.length;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code > 0x7f) bytes += code < 0x800 || (code >= 0xd800 && code < 0xe000) ? 1 : 2;
  }
  return bytes;
}

function tokenOf(ids: Ids, text: string, start: number, end: number): Token {
  const id = ids.get(text);
  if (id === undefined) throw new UserError(`its vocabulary lacks the unknown token ${JSON.stringify(text)}`);
  return { id, text, start, end };
}

/** `<0xC3>`, `<0xA9>` for `é`, if the vocabulary has them. */
function spellInBytes(ids: Ids, text: string): string[] | undefined {
  const spelled = Array.from(new TextEncoder().encode(text), (byte) => BYTE_TOKENS[byte]);
  return spelled.every((token) => ids.has(token)) ? spelled : undefined;
}

const longestOf = (ids: Ids): number =>
  [...ids.keys()].reduce((most, token) => Math.max(most, token.length), 0);

/** The tokens that BPE starts from. */
function bpeLetters(model: BpeModel, ids: Ids, word: string): Token[] {
  const letters: Token[] = [];
  const add = (text: string, size: number): void => {
    const start = letters.at(-1)?.end ?? 0;
    letters.push(tokenOf(ids, text, start, start + size));
  };
  let unknownBytes = 0;
  const addUnknown = (): void => {
    if (unknownBytes > 0 && model.unk_token != null) add(model.unk_token, unknownBytes);
    unknownBytes = 0;
  };
  [...word].forEach((letter, i, { length }) => {
    const prefix = (i > 0 && model.continuing_subword_prefix) || "";
    const text = prefix + letter + ((i === length - 1 && model.end_of_word_suffix) || "");
    const bytes = !ids.has(text) && model.byte_fallback && spellInBytes(ids, text);
    if (bytes) return bytes.forEach((byte) => add(byte, 1));
    if (ids.has(text) || !model.fuse_unk) addUnknown();
    if (ids.has(text)) add(text, byteLength(letter));
    else unknownBytes += byteLength(letter);
  });
  addUnknown();
  return letters;
}

function bpe(model: BpeModel, ids: Ids): Cut {
  const keyOf = (left: number, right: number): number => left * (MAX_ID + 1) + right;
  const merges = new Map<number, { rank: number; id: number; text: string }>();
  model.merges.forEach((merge, rank) => {
    const [left, right] = typeof merge === "string" ? merge.split(" ") : merge;
    const text = left + right.slice(model.continuing_subword_prefix?.length);
    merges.set(keyOf(ids.get(left)!, ids.get(right)!), { rank, id: ids.get(text)!, text });
  });

  return (word) => {
    if (model.ignore_merges && !model.dropout && ids.has(word))
      return [tokenOf(ids, word, 0, byteLength(word))];
    // A linked list and a queue of its pairs, so that a word of any length is quick.
    const tokens: (Token | undefined)[] = bpeLetters(model, ids, word);
    const [before, after] = [-1, 1].map((step) => tokens.map((_, at) => at + step));
    const mergeAt = (at: number): ReturnType<typeof merges.get> => {
      const left = tokens[at];
      const right = tokens[after[at]];
      return left && right && merges.get(keyOf(left.id, right.id));
    };
    const queue = new Heap<{ rank: number; at: number }>((a, b) => a.rank - b.rank || a.at - b.at);
    const offer = (at: number): unknown => mergeAt(at) && queue.add({ rank: mergeAt(at)!.rank, at });
    tokens.forEach((_, at) => offer(at));
    const skipped: number[] = [];
    for (let best; (best = queue.pop());) {
      const { at } = best;
      const merge = mergeAt(best.at);
      if (merge?.rank !== best.rank) continue;
      if (model.dropout && Math.random() < model.dropout) {
        skipped.push(at);
        continue;
      }
      tokens[at] = { id: merge.id, text: merge.text, start: tokens[at]!.start, end: tokens[after[at]]!.end };
      tokens[after[at]] = undefined;
      after[at] = after[after[at]];
      before[after[at]] = at;
      new Set([before[at], at, ...skipped.splice(0)]).forEach(offer);
    }
    return tokens.filter((token) => token !== undefined);
  };
}

function wordPiece(model: WordPieceModel, ids: Ids): Cut {
  const longest = longestOf(ids);
  return (word) => {
    const unknown = (): Token[] => [tokenOf(ids, model.unk_token, 0, byteLength(word))];
    if ([...word].length > model.max_input_chars_per_word) return unknown();
    const tokens: Token[] = [];
    for (let at = 0, end; at < word.length; at = end) {
      const prefix = at > 0 ? model.continuing_subword_prefix : "";
      end = Math.min(word.length, at + longest);
      while (end > at && !ids.has(prefix + word.slice(at, end))) end--;
      if (end === at) return unknown();
      const text = word.slice(at, end);
      const start = tokens.at(-1)?.end ?? 0;
      tokens.push(tokenOf(ids, prefix + text, start, start + byteLength(text)));
    }
    return tokens;
  };
}

/** Viterbi's algorithm: for each place in the word, the likeliest way to get there. */
function unigram({ vocab, unk_id, byte_fallback }: UnigramModel, ids: Ids): Cut {
  const longest = longestOf(ids);
  const unknownScore = vocab.reduce((least, [, score]) => Math.min(least, score), Infinity) - UNKNOWN_PENALTY;
  return (word) => {
    const best = [{ score: 0, from: 0, id: unk_id }];
    for (let from = 0, next; from < word.length; from = next) {
      next = from + ((word.codePointAt(from) as number) > 0xffff ? 2 : 1);
      for (let to = next; to <= Math.min(word.length, Math.max(next, from + longest)); to++) {
        const id = ids.get(word.slice(from, to));
        if (id === undefined && to > next) continue;
        const score = best[from].score + (id === undefined ? unknownScore : vocab[id][1]);
        if (best[to] && score <= best[to].score) continue;
        demand((id ?? unk_id) != null, `it has no piece for "${word.slice(from, to)}", and no unk_id`);
        best[to] = { score, from, id: id ?? unk_id };
      }
    }
    const tokens: Token[] = [];
    for (let [to, end] = [word.length, byteLength(word)]; to > 0;) {
      let { from } = best[to];
      while (from > 0 && best[to].id === unk_id && best[from].id === unk_id) from = best[from].from;
      const text = word.slice(from, to);
      const start = end - byteLength(word.slice(from, to));
      const spelled = (!ids.has(text) && byte_fallback && spellInBytes(ids, text)) || [text];
      for (const piece of spelled.reverse())
        tokens.push({ id: ids.get(piece) ?? unk_id!, text: piece, start, end });
      [to, end] = [from, start];
    }
    return tokens.reverse();
  };
}

export function cutterOf(model: TokenModel): Cut {
  const [problem] = SETTINGS.safeParse(model).error?.issues ?? [];
  demand(!problem, `its model has a wrong ${String(problem?.path[0])}`);
  const ids = idsOf(model);
  if (model.type === "WordLevel")
    return (word) => [tokenOf(ids, ids.has(word) ? word : model.unk_token, 0, byteLength(word))];
  const cut = { BPE: bpe, WordPiece: wordPiece, Unigram: unigram }[model.type](model as never, ids);
  if (model.type === "BPE" && model.dropout) return cut;
  const cache = new Map<string, Token[]>();
  return (word) => {
    if (cache.size > CACHE_LIMITS.words) cache.clear();
    const tokens = cache.get(word) ?? cut(word);
    if (word.length <= CACHE_LIMITS.length) cache.set(word, tokens);
    return tokens;
  };
}
