// Data augmentation: makes tidy text look more like what people type: careless, and full of names that no corpus holds.
import { randomInteger, type Random } from "../../shared/random";
import type { Pair } from "../../text/corpus/pairs";
import { sentenceCase } from "../translate/sentences";
import type { TrainOptions } from "./options";

/** A capitalized word, or a run of digits. */
const NAME_OR_NUMBER = /(?<![\p{L}\p{N}])\p{Lu}\p{Ll}{2,}(?![\p{L}\p{N}])|\d+/gu;
const LIGATURES: Record<string, string> = { œ: "oe", æ: "ae", Œ: "Oe", Æ: "Ae", ß: "ss" };
const FOREIGN_LETTERS = [..."kwyzjxqhkwyzáãäåæçéèëíïñóöøúüýčćłńšşžğőř"];
/** A few names fill most of a corpus. Rare ones and numbers stand in more kinds of place, so they get more copies. */
const COPIES = { most: 7, untilSeen: 100 };
const REMEMBERED_WORDS = 20_000;

const pick = <T>(items: T[], random: Random): T => items[randomInteger(random, 0, items.length - 1)];

/** Only Latin letters lose their marks. In other scripts a mark may be a vowel. */
function withoutAccents(text: string): string {
  const bare = text.normalize("NFD").replace(/(?<=\p{Script=Latin})\p{M}+/gu, "");
  return bare.normalize().replace(/[œæŒÆß]/g, (ligature) => LIGATURES[ligature]);
}

/** The sentence as someone in a hurry types it, and as the translator then reads it. */
function retype(text: string, random: Random): string {
  const accents = random();
  if (accents < 0.6) text = withoutAccents(text);
  else if (accents < 0.8)
    text = text.replace(/\p{L}+/gu, (word) => (random() < 0.5 ? withoutAccents(word) : word));
  if (random() < 0.8) text = text.toLowerCase();
  if (random() < 0.7) text = text.replace(/(?<=[^\s.!?…])[\s.!?…]+$/u, "");
  if (random() < 0.1) text = text.replace(/,(?= )/g, "").replace(/(?<=\p{L})-(?=\p{L})/gu, " ");
  return sentenceCase(text);
}

/** Joins fragments of real words, and now and then puts in a foreign letter. */
function madeUpName(words: string[], random: Random): string {
  const fragment = (): string => {
    const word = pick(words, random);
    if (random() < 0.25) return word.slice(0, randomInteger(random, 4, 7)); // tempts the model to translate it
    const start = randomInteger(random, 0, Math.max(0, word.length - 2));
    return word.slice(start, start + randomInteger(random, 2, 4));
  };
  const letters = [...Array.from({ length: randomInteger(random, 1, 3) }, fragment).join("")];
  if (random() < 0.4) letters[randomInteger(random, 0, letters.length - 1)] = pick(FOREIGN_LETTERS, random);
  if (random() < 0.3) letters.push(pick([..."aaaieo"], random));
  const name = letters[0].toUpperCase() + letters.slice(1).join("");
  return random() < 0.18 ? name + pick([" ", " ", "-"], random) + madeUpName(words, random) : name;
}

function madeUpNumber(like: string, random: Random): string {
  if (/^(0|1$)/.test(like)) return like; // the tail of 1 000 or of 9:05, or a singular
  if (like.length === 4 && random() < 0.6) return String(randomInteger(random, 1700, 2099));
  const digits = random() < 0.5 ? like.length : randomInteger(random, 1, 5);
  return String(randomInteger(random, Math.max(2, 10 ** (digits - 1)), 10 ** digits - 1));
}

/** Gives a function from a pair to the pairs that stand for it in one epoch. */
export function startNoise(
  { sourceNoise, swapNames }: Pick<TrainOptions, "sourceNoise" | "swapNames">,
  random: Random,
): (pair: Pair) => Pair[] {
  const words = new Set<string>();
  const listed: string[] = [];
  const sightings = new Map<string, number>();

  function copiesFor(word: string): number {
    const seen = (sightings.get(word) ?? 0) + 1;
    if (seen > 1 || sightings.size < REMEMBERED_WORDS) sightings.set(word, seen);
    return Math.ceil(COPIES.most * Math.min(1, COPIES.untilSeen / seen));
  }

  /** What stands in both sentences is copied and not translated, so anything else could stand there. */
  function swapped({ source, target }: Pair, copied: string[]): Pair {
    const others = new Map(
      copied.map((word) => [word, /\d/.test(word) ? madeUpNumber(word, random) : madeUpName(listed, random)]),
    );
    const swap = (text: string): string => text.replace(NAME_OR_NUMBER, (word) => others.get(word) ?? word);
    return { source: swap(source), target: swap(target) };
  }

  return (pair) => {
    if (words.size < REMEMBERED_WORDS)
      for (const [word] of `${pair.source} ${pair.target}`.matchAll(/\p{Ll}{2,}/gu))
        if (!words.has(word) && words.add(word)) listed.push(word);
    const inTarget: string[] = pair.target.match(NAME_OR_NUMBER) ?? [];
    const copied = (pair.source.match(NAME_OR_NUMBER) ?? []).filter((word) => inTarget.includes(word));
    const count =
      copied.length > 0 && listed.length > 0 && random() < swapNames ? Math.max(...copied.map(copiesFor)) : 0;
    const pairs = [pair, ...Array.from({ length: count }, () => swapped(pair, copied))];
    const noisy = (text: string): string => (random() < sourceNoise ? retype(text, random) : text);
    return pairs.map(({ source, target }) => ({ source: noisy(source), target }));
  };
}
