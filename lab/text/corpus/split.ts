// A split with no leak. Corpora repeat sentences with several translations, so a split by line would put test
// answers into training. Here pairs that share a sentence form a group, and a group goes to one part only.
import { UserError } from "../../shared/errors";
import { sha256 } from "../../shared/hash";
import { seededRandom, shuffled } from "../../shared/random";
import { lettersAndDigits } from "../../shared/scripts";
import type { Pair, Part } from "./pairs";

/** What two spellings of a sentence have in common: its letters and digits, in lower case. */
export function sentenceKey(sentence: string): string {
  return lettersAndDigits(sentence.normalize("NFKC").toLowerCase());
}

/** Pairs that share a source key or a target key, directly or through other pairs. No text is kept. */
export interface Groups {
  /** Pairs are numbered from 0 in the order of these calls. */
  add(pair: Pair): void;
  /** How many pairs were added. */
  count(): number;
  /** The number of the first pair of this pair's group. */
  headOf(pair: number): number;
  /** The first four bytes of the SHA-256 of this pair's target key: a random draw that is the same everywhere. */
  drawOf(pair: number): number;
}

export function startGroups(): Groups {
  const parents: number[] = [];
  const draws: number[] = [];
  // From a key's hash to the first pair that had it. Two keys with the same 52 bits would only join two groups.
  const firstWith = { source: new Map<number, number>(), target: new Map<number, number>() };

  function headOf(pair: number): number {
    while (parents[pair] !== pair) pair = parents[pair] = parents[parents[pair]];
    return pair;
  }

  function add(pair: Pair): void {
    const number = parents.push(parents.length) - 1;
    for (const side of ["source", "target"] as const) {
      const hex = sha256(sentenceKey(pair[side]));
      if (side === "target") draws.push(parseInt(hex.slice(0, 8), 16));
      const hash = parseInt(hex.slice(0, 13), 16);
      const first = firstWith[side].get(hash);
      if (first === undefined) firstWith[side].set(hash, number);
      else {
        const heads = [headOf(first), headOf(number)];
        parents[Math.max(...heads)] = Math.min(...heads);
      }
    }
  }

  return { add, count: () => parents.length, headOf, drawOf: (pair) => draws[pair] };
}

/**
 * Each pair's part, given the part of each group. A held-out group gives only its head, so that no sentence
 * counts twice in a score; its other pairs get `undefined`.
 */
function partOf(groups: Groups, pair: number, partOfHead: (head: number) => Part): Part | undefined {
  const head = groups.headOf(pair);
  const part = partOfHead(head);
  return part === "train" || pair === head ? part : undefined;
}

/** Holds out 1% of the groups for `valid` and 2% for `test`. Text and order stay as they are. */
export function splitPairs(pairs: Pair[]): Record<Part, Pair[]> {
  const groups = startGroups();
  pairs.forEach(groups.add);
  const byBucket = (head: number): Part =>
    (["valid", "test", "test"] as const)[groups.drawOf(head) % 100] ?? "train";
  const parts: Record<Part, Pair[]> = { train: [], valid: [], test: [] };
  pairs.forEach((pair, number) => {
    const part = partOf(groups, number, byBucket);
    if (part) parts[part].push(pair);
  });
  return parts;
}

export interface SplitOptions {
  /** In pairs. By default each is 5% of the groups, from 1 to 2,000. */
  validSize?: number;
  testSize?: number;
  /** Keep only this many training pairs. `valid` and `test` stay the same, so that scores can be compared. */
  subset?: number;
  seed?: number;
}

export interface Split {
  /** The part of each pair, or undefined if it is left out. */
  parts: (Part | undefined)[];
  leftOut: { heldOut: number; subset: number };
}

/** Holding out a group loses all of it but its head. Short sentences such as "Yes." can chain up huge ones. */
const LARGEST_HELD_OUT_GROUP = 20;

/** Holds out a chosen number of groups, for corpora of any size. The first pairs may be `given` their parts. */
export function splitBySize(groups: Groups, options: SplitOptions, given: Part[] = []): Split {
  const sizes = new Int32Array(groups.count());
  for (let pair = 0; pair < sizes.length; pair++) sizes[groups.headOf(pair)]++;
  const heads = [...sizes.keys()].filter((pair) => sizes[pair] > 0 && pair >= given.length);
  const usual = (part: Part): number =>
    given.includes(part) ? 0 : Math.max(1, Math.min(2000, Math.round(heads.length / 20)));
  const { validSize = usual("valid"), testSize = usual("test"), subset = Infinity, seed = 1 } = options;
  const small = heads.filter((head) => sizes[head] <= LARGEST_HELD_OUT_GROUP);
  if (validSize + testSize > Math.min(small.length, heads.length - 1)) {
    throw new UserError(
      `Of ${sizes.length} usable pairs, ${Math.min(small.length, heads.length - 1)} can be held out with no leak, but valid needs ` +
        `${validSize} and test ${testSize}. Bring more pairs, or lower --valid-size and --test-size.`,
    );
  }
  const drawn = shuffled(small, seededRandom(seed, "split")).slice(0, testSize + validSize);
  const heldOut = new Map(drawn.map((head, i): [number, Part] => [head, i < testSize ? "test" : "valid"]));
  const parts = Array.from(
    sizes,
    (_, pair): Part | undefined =>
      given[pair] ?? partOf(groups, pair, (head) => given[head] ?? heldOut.get(head) ?? "train"),
  );
  const training = [...parts.keys()].filter((pair) => parts[pair] === "train");
  const surplus =
    subset < training.length ? shuffled(training, seededRandom(seed, "subset")).slice(subset) : [];
  for (const pair of surplus) parts[pair] = undefined;
  return {
    parts,
    leftOut: {
      heldOut: parts.length - training.length - drawn.length - given.length,
      subset: surplus.length,
    },
  };
}
