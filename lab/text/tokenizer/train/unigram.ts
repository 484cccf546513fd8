// Unigram (Kudo, 2018) works from the top down: start with far too many pieces, fit their probabilities by
// expectation-maximization, drop those that would be missed least, and repeat.
import {
  chooseAlphabet,
  compareStrings,
  requireRoom,
  type TrainerOptions,
  type WordCounts,
} from "./alphabet";
import { findSeeds } from "./seeds";

/** The least count that a piece is credited with. It keeps every word spellable, and every logarithm finite. */
const SMALLEST_COUNT = 0.01;

/** The M step: each piece's share of all uses. */
function toLogProbs(counts: Float64Array, kept: number[]): Float64Array {
  const total = kept.reduce((sum, piece) => sum + counts[piece] + SMALLEST_COUNT, 0);
  const logProbs = new Float64Array(counts.length);
  for (const piece of kept) logProbs[piece] = Math.log((counts[piece] + SMALLEST_COUNT) / total);
  return logProbs;
}

/** Learns the tokens with their log-probabilities, in the order of their ids. */
export function trainUnigram(words: WordCounts, options: TrainerOptions): [string, number][] {
  const { vocabSize, specialTokens, shrinkingFactor = 0.75, subIterations = 2 } = options;
  const alphabet = chooseAlphabet(words, options).filter((character) => !specialTokens.includes(character));
  requireRoom(specialTokens.length + alphabet.length, options);
  const wanted = vocabSize - specialTokens.length;

  const { pieces, lattice, counts: occurrences } = findSeeds(words, alphabet, options);
  let counts: Float64Array = Float64Array.from(occurrences);
  let kept = [...pieces.keys()];
  for (;;) {
    for (let step = 0; step < subIterations; step++)
      counts = lattice.expectedCounts(toLogProbs(counts, kept));
    if (kept.length <= wanted) break;

    // A piece is worth the tokens that the corpus would grow by without it. Single characters always stay.
    const replacements = lattice.piecesToReplace(pieces.length);
    const worth = counts.map((count, piece) =>
      piece < alphabet.length ? Number.MAX_VALUE : count * (replacements[piece] - 1),
    );
    kept.sort((a, b) => worth[b] - worth[a] || a - b);
    kept = kept.slice(0, Math.max(wanted, Math.floor(kept.length * shrinkingFactor)));
    const isKept = new Uint8Array(pieces.length);
    for (const piece of kept) isKept[piece] = 1;
    lattice.keep(isKept);
    options.onProgress?.(Math.log(pieces.length / kept.length) / Math.log(pieces.length / wanted));
  }

  const logProbs = toLogProbs(counts, kept);
  // Rounded, since the last digits of exp and log differ between machines.
  const learned = kept.map((piece): [string, number] => [pieces[piece], Number(logProbs[piece].toFixed(6))]);
  learned.sort((a, b) => b[1] - a[1] || compareStrings(a[0], b[0]));
  return [...specialTokens.map((token): [string, number] => [token, 0]), ...learned];
}
