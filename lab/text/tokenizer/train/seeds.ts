// Where Unigram starts: the characters and the frequent substrings of the words, and the lattice that they span.
import { compareStrings, type TrainerOptions, type WordCounts } from "./alphabet";
import { Lattice } from "./lattice";

/** Pieces by number. The alphabet comes first. */
export interface Seeds {
  pieces: string[];
  counts: number[];
  lattice: Lattice;
}

/** The words end to end. Each array has an entry for each character. */
interface Text {
  letters: Int32Array;
  /** Where the word ends, or the next character outside the alphabet was. */
  limits: Int32Array;
  weights: Float64Array;
}

function joinWords(words: WordCounts, alphabet: string[]): Text {
  const numbers = new Map(alphabet.map((character, i) => [character, i]));
  const [letters, limits, weights]: number[][] = [[], [], []];
  const endWord = (): void => {
    while (limits.length < letters.length) limits.push(letters.length);
  };
  // Sorted, since sums of floats depend on their order, and the result must not depend on the corpus's.
  for (const word of [...words.keys()].sort(compareStrings)) {
    const count = words.get(word) as number;
    for (const character of word) {
      const letter = numbers.get(character);
      if (letter === undefined) endWord();
      else weights[letters.push(letter) - 1] = count;
    }
    endWord();
  }
  return {
    letters: Int32Array.from(letters),
    limits: Int32Array.from(limits),
    weights: Float64Array.from(weights),
  };
}

/** The substrings of one length: where each occurrence starts, and its substring's number. */
interface Level {
  starts: Int32Array;
  numbers: Int32Array;
}

/** Numbers and counts substrings, one length after the other. One that is too rare is not extended. */
function countSubstrings(
  { letters, limits, weights }: Text,
  alphabet: string[],
  least: number,
  longest: number,
) {
  const pieces = [...alphabet];
  const counts = alphabet.map(() => 0);
  letters.forEach((letter, at) => (counts[letter] += weights[at]));
  const levels: Level[] = [{ starts: letters.map((_, at) => at), numbers: letters }];
  for (let length = 1; length < longest && levels[length - 1].starts.length > 0; length++) {
    const shorter = levels[length - 1];
    const extensions = new Map<number, number>();
    const starts = new Int32Array(shorter.starts.length);
    const numbers = new Int32Array(shorter.starts.length);
    let size = 0;
    shorter.starts.forEach((start, i) => {
      const parent = shorter.numbers[i];
      if (start + length >= limits[start] || counts[parent] < least) return;
      const key = parent * alphabet.length + letters[start + length];
      let number = extensions.get(key);
      if (number === undefined) {
        extensions.set(key, (number = counts.push(0) - 1));
        pieces.push(pieces[parent] + alphabet[letters[start + length]]);
      }
      counts[number] += weights[start];
      starts[size] = start;
      numbers[size++] = number;
    });
    levels.push({ starts: starts.slice(0, size), numbers: numbers.slice(0, size) });
  }
  return { pieces, counts, levels };
}

/** Finds the substrings that only ever occur inside one longer substring, which does all that they could. */
function findRedundant(levels: Level[], counts: number[], textLength: number): Uint8Array {
  const isRedundant = new Uint8Array(counts.length);
  for (let length = 1; length + 1 < levels.length; length++) {
    const numberAt = new Int32Array(textLength).fill(-1);
    levels[length].starts.forEach((start, i) => (numberAt[start] = levels[length].numbers[i]));
    levels[length + 1].starts.forEach((start, i) => {
      const count = counts[levels[length + 1].numbers[i]];
      if (counts[numberAt[start]] === count) isRedundant[numberAt[start]] = 1;
      if (numberAt[start + 1] >= 0 && counts[numberAt[start + 1]] === count)
        isRedundant[numberAt[start + 1]] = 1;
    });
  }
  return isRedundant;
}

/** An edge for each occurrence of a substring that has a place among the seeds, ordered by a counting sort. */
function latticeOf(levels: Level[], places: Int32Array, weights: Float64Array): Lattice {
  const nextEdge = new Int32Array(weights.length + 1);
  for (const { starts, numbers } of levels)
    starts.forEach((at, i) => places[numbers[i]] >= 0 && nextEdge[at + 1]++);
  for (let at = 1; at < nextEdge.length; at++) nextEdge[at] += nextEdge[at - 1];
  const [start, end, piece] = [0, 1, 2].map(() => new Int32Array(nextEdge[weights.length]));
  levels.forEach(({ starts, numbers }, level) =>
    starts.forEach((at, i) => {
      if (places[numbers[i]] < 0) return;
      const edge = nextEdge[at]++;
      start[edge] = at;
      end[edge] = at + level + 1;
      piece[edge] = places[numbers[i]];
    }),
  );
  return new Lattice({ start, end, piece }, weights);
}

export function findSeeds(words: WordCounts, alphabet: string[], options: TrainerOptions): Seeds {
  const { minFrequency = 0, maxTokenLength = 16, seedSize = 1e6, specialTokens } = options;
  const least = minFrequency || 2;
  const text = joinWords(words, alphabet);
  const { pieces, counts, levels } = countSubstrings(text, alphabet, least, maxTokenLength);
  const isRedundant = findRedundant(levels, counts, text.letters.length);

  const special = new Set(specialTokens);
  const candidates: number[] = [];
  for (let n = alphabet.length; n < pieces.length; n++) {
    if (counts[n] >= least && !isRedundant[n] && !special.has(pieces[n])) candidates.push(n);
  }
  // The best are those that cover the most text.
  candidates.sort((a, b) => counts[b] * pieces[b].length - counts[a] * pieces[a].length || a - b);
  const chosen = [...alphabet.keys(), ...candidates.slice(0, seedSize)];
  const places = new Int32Array(pieces.length).fill(-1);
  chosen.forEach((n, place) => (places[n] = place));
  return {
    pieces: chosen.map((n) => pieces[n]),
    counts: chosen.map((n) => counts[n]),
    lattice: latticeOf(levels, places, text.weights),
  };
}
