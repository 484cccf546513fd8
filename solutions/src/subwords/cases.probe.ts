// Seeded words and merges, for the three lessons on tokenizers.
import type { Random } from "mtlab";
import { randomInteger } from "mtlab/authoring";

/** The exports of `mtlab` that make a finished tokenizer. */
export const FINISHED_TOKENIZERS = [
  "createTokenizer",
  "trainTokenizer",
  "retrainTokenizer",
  "loadTokenizer",
  "loadHubTokenizer",
  "preTokenize",
];

export function pick<T>(random: Random, items: readonly T[]): T {
  return items[randomInteger(random, 0, items.length - 1)];
}

/** From `fewest` to `most` results of `draw`. */
export function several<T>(random: Random, fewest: number, most: number, draw: () => T): T[] {
  return Array.from({ length: randomInteger(random, fewest, most) }, draw);
}

/** So few letters make pairs repeat, overlap and tie. */
export const LETTERS = [..."aens"];

export function randomWord(random: Random, shortest: number, longest: number): string {
  return several(random, shortest, longest, () => pick(random, LETTERS)).join("");
}

/** A sentence of everyday words, with capitals, accents and punctuation. */
export function randomSentence(random: Random): string {
  const words = "Zoé le le Café où déjà l'été ÉCOLE va-t-il Noël, (ça) 12 aujourd'hui".split(" ");
  return several(random, 4, 8, () => pick(random, words)).join(" ") + pick(random, [".", " ?", "..."]);
}

/** `mergesOf("e n", "en t")` */
export function mergesOf(...keys: string[]): [string, string][] {
  return keys.map((key) => key.split(" ") as [string, string]);
}

/** Merges that training could have found: each joins pieces that exist by then, and makes a new one. */
export function randomMerges(random: Random, count: number): [string, string][] {
  const pieces = [...LETTERS];
  const merges: [string, string][] = [];
  while (merges.length < count) {
    const left = pick(random, pieces);
    const right = pick(random, pieces);
    if (pieces.includes(left + right) || (left + right).length > 3) continue;
    merges.push([left, right]);
    pieces.push(left + right);
  }
  return merges;
}

/** `mapOf({ a: 1 })` */
export function mapOf(entries: Record<string, number>): Map<string, number> {
  return new Map(Object.entries(entries));
}
