// Byte-pair encoding: start from characters, and merge the most frequent pair of neighbours again and again.
// The plain way recounts all pairs after each merge. Here each pair knows the words that hold it, so a merge
// visits only those, and corrects only the counts of the pairs that it touches.
import { Heap } from "heap-js";
import {
  chooseAlphabet,
  compareStrings,
  requireRoom,
  type TrainerOptions,
  type WordCounts,
} from "./alphabet";

/** How a token shows its place in the word. Either may be empty. */
export interface Affixes {
  /** Starts every token but the word's first, as `##` in BERT. */
  prefix: string;
  /** Ends the word's last token, as `</w>`. */
  suffix: string;
}

interface Word {
  symbols: number[];
  count: number;
}

interface Pair {
  left: number;
  right: number;
  count: number;
  /** Every word that holds the pair, and perhaps some that no longer do. */
  words: Word[];
  /** Whether the count has risen since the pair was last queued. */
  risen: boolean;
}

/** The symbol of a character outside the alphabet. It pairs with nothing. */
const UNKNOWN = -1;

/** The counts of all pairs of neighbours, with quick access to the most frequent. */
class PairCounts {
  private readonly byLeft: Map<number, Pair>[] = [];
  private readonly risen: Pair[] = [];
  // Ties go to the lowest ids, so the result doesn't depend on the order of the corpus.
  private readonly queue = new Heap<{ pair: Pair; count: number }>(
    (a, b) => b.count - a.count || a.pair.left - b.pair.left || a.pair.right - b.pair.right,
  );

  add(left: number, right: number, word: Word): void {
    if (left === UNKNOWN || right === UNKNOWN) return;
    const row = (this.byLeft[left] ??= new Map());
    let pair = row.get(right);
    if (!pair) row.set(right, (pair = { left, right, count: 0, words: [], risen: false }));
    pair.count += word.count;
    pair.words.push(word);
    if (!pair.risen) this.risen.push(pair);
    pair.risen = true;
  }

  remove(left: number, right: number, word: Word): void {
    if (left !== UNKNOWN && right !== UNKNOWN) (this.byLeft[left].get(right) as Pair).count -= word.count;
  }

  /** Takes out the most frequent pair. A count that has fallen is only corrected once it reaches the front. */
  takeBest(): Pair | undefined {
    for (const pair of this.risen.splice(0)) {
      pair.risen = false;
      if (pair.count > 0) this.queue.push({ pair, count: pair.count });
    }
    for (let entry = this.queue.pop(); entry; entry = this.queue.pop()) {
      if (entry.count === entry.pair.count) return entry.pair;
      if (entry.pair.count > 0) this.queue.push({ pair: entry.pair, count: entry.pair.count });
    }
    return undefined;
  }
}

/** Replaces the pair by `merged` throughout one word, in place. */
function mergeInWord(word: Word, { left, right }: Pair, merged: number, pairs: PairCounts): void {
  const { symbols } = word;
  let length = 0;
  for (let i = 0; i < symbols.length; i++) {
    if (symbols[i] !== left || i + 1 === symbols.length || symbols[i + 1] !== right) {
      symbols[length++] = symbols[i];
      continue;
    }
    pairs.remove(left, right, word);
    if (length > 0) {
      pairs.remove(symbols[length - 1], left, word);
      pairs.add(symbols[length - 1], merged, word);
    }
    if (i + 2 < symbols.length) {
      pairs.remove(right, symbols[i + 2], word);
      pairs.add(merged, symbols[i + 2], word);
    }
    symbols[length++] = merged;
    i++;
  }
  if (length < symbols.length) symbols.length = length;
}

/** A word as one token for each character. */
function spell(word: string, { prefix, suffix }: Affixes): string[] {
  const characters = [...word];
  if (!prefix && !suffix) return characters;
  return characters.map(
    (character, i) => (i > 0 ? prefix : "") + character + (i === characters.length - 1 ? suffix : ""),
  );
}

/** The alphabet, and each of its characters with the affixes that it has somewhere in the corpus. */
function firstTokens(counts: WordCounts, affixes: Affixes, options: TrainerOptions): string[] {
  const alphabet = chooseAlphabet(counts, options);
  if (!affixes.prefix && !affixes.suffix) return alphabet;
  const known = new Set(alphabet);
  const marked = new Set<string>();
  // A character that was asked for must be spellable anywhere in a word.
  const everyPlace = [...(options.initialAlphabet ?? []).join("")].flatMap((character) => [
    character,
    character.repeat(3),
  ]);
  for (const word of [...counts.keys(), ...everyPlace]) {
    const characters = [...word];
    spell(word, affixes).forEach((token, i) => known.has(characters[i]) && marked.add(token));
  }
  return [...alphabet, ...[...marked].sort(compareStrings)];
}

/** Learns the tokens, in the order of their ids, and the merges, in the order in which they apply. */
export function trainBpe(
  counts: WordCounts,
  affixes: Affixes,
  options: TrainerOptions,
): { tokens: string[]; merges: [string, string][] } {
  const { vocabSize, specialTokens, minFrequency = 0, maxTokenLength = Infinity } = options;
  const tokens = [...new Set([...specialTokens, ...firstTokens(counts, affixes, options)])];
  requireRoom(tokens.length, options);
  const ids = new Map(tokens.map((token, id) => [token, id]));
  const lengths = tokens.map(() => 1);

  const pairs = new PairCounts();
  for (const [text, count] of counts) {
    const word = { symbols: spell(text, affixes).map((token) => ids.get(token) ?? UNKNOWN), count };
    for (let i = 1; i < word.symbols.length; i++) pairs.add(word.symbols[i - 1], word.symbols[i], word);
  }

  const merges: [string, string][] = [];
  while (tokens.length < vocabSize) {
    const pair = pairs.takeBest();
    if (!pair || pair.count < minFrequency) break;
    const left = tokens[pair.left];
    const right = tokens[pair.right];
    const token = left + right.slice(affixes.prefix.length);
    const length = lengths[pair.left] + lengths[pair.right];
    // Ordinary text must never be spelled with a special token.
    if (length > maxTokenLength || specialTokens.includes(token)) continue;
    if (!ids.has(token)) {
      ids.set(token, tokens.push(token) - 1);
      lengths.push(length);
    }
    merges.push([left, right]);
    const merged = ids.get(token) as number;
    let previous: Word | undefined;
    for (const word of pair.words.splice(0)) {
      if (word !== previous) mergeInWord(word, pair, merged, pairs);
      previous = word;
    }
    if (merges.length % 256 === 0) options.onProgress?.(tokens.length / vocabSize);
  }
  return { tokens, merges };
}
