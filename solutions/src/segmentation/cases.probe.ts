// Unigram vocabularies. Their scores are multiples of 1/4, so sums are exact, and ties are ties in any order of adding.
import type { Random } from "mtlab";
import { randomInteger, type Case } from "mtlab/authoring";
import { LETTERS, mapOf, randomWord, several } from "../subwords/cases.probe";

export interface WordInput {
  word: string;
  logProbs: Map<string, number>;
}

/** Every letter, so that any random word can be spelled, and some longer pieces. */
export function randomLogProbs(random: Random): Map<string, number> {
  const pieces = [...LETTERS, ...several(random, 10, 14, () => randomWord(random, 2, 3))];
  return new Map(pieces.map((piece) => [piece, -randomInteger(random, 6, 20) / 4]));
}

export function randomFrequencies(random: Random): Map<string, number> {
  return new Map(
    several(random, 4, 6, (): [string, number] => [randomWord(random, 3, 7), randomInteger(random, 1, 9)]),
  );
}

export function wordCase(about: string, word: string, logProbs: Record<string, number>): Case<WordInput> {
  return { about, input: { word, logProbs: mapOf(logProbs) } };
}

/** For both halves of the Viterbi algorithm. */
export function viterbiCases(random: Random): Case<WordInput>[] {
  return [
    wordCase("a word that is best left whole", "ou", { o: -2, u: -3, ou: -4 }),
    wordCase("a word that is best cut, though it is a piece", "de", { d: -1, e: -2, de: -5 }),
    wordCase("a long first piece that leads to a bad cut", "relit", {
      re: -2,
      rel: -1,
      lit: -3,
      i: -4,
      t: -4,
    }),
    wordCase("a word that can't be spelled", "lax", { l: -2, a: -1, la: -2.5 }),
    wordCase("a tie between two cuts", "les", { l: -2, le: -3, es: -3, s: -2 }),
    wordCase("a tie before the last piece", "ames", { a: -1, m: -2, am: -3, es: -2 }),
    wordCase("a piece with the log-probability 0", "aa", { a: 0 }),
    wordCase("a piece of 18 letters", "extraordinairement", { extraordinairement: -9, e: -1 }),
    ...[8, 11].map((length) => ({
      about: "a longer word",
      input: { word: randomWord(random, length, length + 2), logProbs: randomLogProbs(random) },
    })),
    wordCase("a word of 40 letters", "z".repeat(40), { z: -2, zz: -3, zzz: -4.75 }),
  ];
}

/** A table of 40 letters takes under a thousand look-ups, and a list of all its cuts billions. */
const MOST_LOOK_UPS = 50_000;

/** The vocabulary, but it throws where an answer that tries every cut would seem to hang. */
export function rationed(logProbs: Map<string, number>): Map<string, number> {
  let lookUps = 0;
  const spend = (): void => {
    if (++lookUps > MOST_LOOK_UPS)
      throw new Error("This looks up far too many pieces. Does it try every cut, or loop without end?");
  };
  return new (class extends Map<string, number> {
    override get(piece: string): number | undefined {
      spend();
      return super.get(piece);
    }
    override has(piece: string): boolean {
      spend();
      return super.has(piece);
    }
  })(logProbs);
}
