// Made-up sentences and pairs for lesson 2's probes.
import type { Pair, Random } from "mtlab";
import { randomInteger, shuffled, upTo } from "mtlab/authoring";

const WORDS = {
  source: ["le", "un", "chat", "thé", "dort", "ici"],
  target: ["the", "a", "cat", "tea", "sleeps", "here"],
};

/** Nonsense of a given length. The two sides have no word in common. */
export function wordsOf(random: Random, side: keyof Pair, count: number): string {
  return upTo(count)
    .map(() => WORDS[side][randomInteger(random, 0, WORDS[side].length - 1)])
    .join(" ");
}

/** `pairsOf("Salut. = Hi.")` */
export function pairsOf(...lines: string[]): Pair[] {
  return lines.map((line) => line.split(" = ")).map(([source, target]) => ({ source, target }));
}

/** Pairs in chains of the given sizes, shuffled. Each link is one shared sentence, in two spellings. */
export function chainedPairs(random: Random, sizes: number[]): Pair[] {
  const spelled = (text: string, link: number): string =>
    link % 2 === 0 ? `${text}.` : `${text.toUpperCase()} !`;
  const pairs = sizes.flatMap((size, chain) =>
    upTo(size).map((link) => ({
      source: spelled(`phrase ${chain}x${Math.floor(link / 2)}`, link),
      target: spelled(`line ${chain}x${Math.ceil(link / 2)}`, link),
    })),
  );
  return shuffled(pairs, random);
}
