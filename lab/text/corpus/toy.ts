// A toy translation task that a tiny model learns in a minute: numbers in French words to numbers in English words.
// It is no word-for-word task, since 97 is "quatre vingt dix sept": four twenties, ten, seven.
import { UserError } from "../../shared/errors";
import { seededRandom, shuffled } from "../../shared/random";
import type { Pair } from "./pairs";

const FRENCH_UNITS =
  "zéro un deux trois quatre cinq six sept huit neuf dix onze douze treize quatorze quinze seize".split(" ");
const FRENCH_TENS = ["", "dix", "vingt", "trente", "quarante", "cinquante", "soixante"];
const ENGLISH_UNITS = [
  ..."zero one two three four five six seven eight nine ten".split(" "),
  ..."eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen".split(" "),
];
const ENGLISH_TENS = ["", "", "twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"];
const LIMIT = 1_000_000;

/** Traditional spelling. "Vingts" and "cents" lose their s before another number word, "mille" included. */
export function frenchNumber(n: number): string {
  if (n <= 16) return FRENCH_UNITS[n];
  if (n < 80) {
    const tens = Math.min(6, Math.floor(n / 10));
    const rest = n - 10 * tens;
    return FRENCH_TENS[tens] + (rest === 0 ? "" : (rest % 10 === 1 ? " et " : "-") + frenchNumber(rest));
  }
  if (n < 100) return n === 80 ? "quatre-vingts" : `quatre-vingt-${frenchNumber(n - 80)}`;
  const [size, word] = n < 1000 ? [100, "cent"] : [1000, "mille"];
  const count = Math.floor(n / size);
  const rest = n % size;
  const head = count === 1 ? word : `${frenchNumber(count).replace(/(vingt|cent)s$/, "$1")} ${word}`;
  if (rest > 0) return `${head} ${frenchNumber(rest)}`;
  return word === "cent" && count > 1 ? `${head}s` : head;
}

/** American usage, with no "and". */
export function englishNumber(n: number): string {
  if (n < 20) return ENGLISH_UNITS[n];
  if (n < 100) return ENGLISH_TENS[Math.floor(n / 10)] + (n % 10 > 0 ? `-${ENGLISH_UNITS[n % 10]}` : "");
  const [size, word] = n < 1000 ? [100, "hundred"] : [1000, "thousand"];
  return `${englishNumber(Math.floor(n / size))} ${word}${n % size > 0 ? ` ${englishNumber(n % size)}` : ""}`;
}

/**
 * `count` different numbers from 0 to `below` − 1, in an order that the seed decides, such as
 * `{ source: "cent quatre-vingt-dix-sept", target: "one hundred ninety-seven" }`.
 * No number comes twice, so any two slices make a split with no leak.
 */
export function toyPairs(count: number, seed: number = 1, below: number = 10_000): Pair[] {
  if (!Number.isInteger(below) || below < 1 || below > LIMIT) {
    throw new UserError(`toyPairs: below must be a whole number from 1 to ${LIMIT}, not ${below}.`);
  }
  if (!Number.isInteger(count) || count < 0 || count > below) {
    throw new UserError(
      `toyPairs: there are ${below} numbers below ${below}, so count can't be ${count}. Ask for fewer, or raise the third argument.`,
    );
  }
  return shuffled(Array(below).keys(), seededRandom(seed, "toy"))
    .slice(0, count)
    .map((n) => ({ source: frenchNumber(n), target: englishNumber(n) }));
}
