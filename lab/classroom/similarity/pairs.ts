// Finds the pairs of submissions that share what few others have. Short right answers are all alike, so a feature
// weighs less the more students have it, and what was handed out weighs nothing. The copies of an answer count as
// one, and each is paired with the first of them alone: sixty copies make sixty pairs, and not 1,770.
import { rollup, sum } from "d3-array";
import { type Answers, CODE_RUNS, findCopies, MOST_HOLDERS } from "./copies";

/** One submission's answers, lesson by lesson. */
export type Work = Map<string, Answers>;

export interface SimilarPair {
  /** Indexes of the works. `a` is the earlier, and 0 is the published solutions. */
  a: number;
  b: number;
  /** From 0 to 1: the weight that both have over that of the lighter work, in the lesson where that is greatest. */
  score: number;
  lesson: string;
  /** Whether they have a long answer that is all but the same. */
  hasCopy: boolean;
}

/** Without a copy, a work counts as weighing this at least, so that a very short answer proves little. */
const LEAST_WEIGHT = 20;
const LEAST_SCORE = 0.01;
/** Every right answer is somewhat like the published one. Without a copy, such a pair is listed only from here on. */
const LEAST_PUBLISHED_SCORE = 0.6;

/** For each feature, the works that have it. */
function holdersOf(features: number[][]): Map<number, number[]> {
  const holders = new Map<number, number[]>();
  for (const [i, hashes] of features.entries()) {
    for (const hash of hashes) if (!holders.get(hash)?.push(i)) holders.set(hash, [i]);
  }
  return holders;
}

function pairsIn(works: Work[], lesson: string): SimilarPair[] {
  const submissions = works.map((work): Answers => work.get(lesson) ?? new Map());
  const sources = findCopies(submissions);
  const uncopied = submissions.map((answers, i) =>
    [...new Set([...answers.values()].flatMap((hashes) => [...hashes]))].filter(
      (hash) => !sources[i].has(hash),
    ),
  );
  const holders = holdersOf(uncopied);
  const countOf = (hash: number): number => holders.get(hash)?.length ?? 0;
  const weightOf = (hash: number): number => 1 / Math.max(1, countOf(hash) - 1);
  const rare = uncopied.map((hashes) => hashes.filter((hash) => countOf(hash) <= MOST_HOLDERS));
  const totals = rare.map((hashes) => sum(hashes, weightOf));
  /** For each work, the weight of what it has from each of its sources. */
  const copied = sources.map((ofWork) =>
    rollup(
      ofWork,
      (some) => sum(some, ([hash]) => weightOf(hash)),
      ([, source]) => source,
    ),
  );

  function isListed({ a, b, score, hasCopy }: SimilarPair, weight: number): boolean {
    if (hasCopy) return true;
    if (score < LEAST_SCORE) return false;
    if (a === 0) return score >= LEAST_PUBLISHED_SCORE && weight >= CODE_RUNS;
    // Two who have the same source are a pair only if they share a good deal besides.
    return weight >= LEAST_WEIGHT || ![...copied[a].keys()].some((source) => copied[b].has(source));
  }

  return works.flatMap((_, b) => {
    const shared = new Map(copied[b]);
    for (const hash of rare[b]) {
      const weight = weightOf(hash);
      for (const a of holders.get(hash) ?? []) if (a < b) shared.set(a, (shared.get(a) ?? 0) + weight);
    }
    return [...shared].flatMap(([a, weight]) => {
      const hasCopy = copied[b].has(a);
      const lighter = Math.min(totals[a], totals[b] + (copied[b].get(a) ?? 0));
      const share = weight / Math.max(lighter, weight, hasCopy ? 0 : LEAST_WEIGHT);
      const pair = { a, b, lesson, hasCopy, score: Math.round(1000 * share) / 1000 };
      return isListed(pair, weight) ? pair : [];
    });
  });
}

/**
 * Each pair once: those with the published solutions, which are `works[0]`, and then the rest, the likeliest first.
 * Of the pairs of students that have no copy, only the first `most` are kept.
 */
export function similarPairs(works: Work[], most: number): SimilarPair[] {
  let best: SimilarPair[] = [];
  for (const lesson of new Set(works.flatMap((work) => [...work.keys()]))) {
    const seen = new Set<number>();
    let others = 0;
    best = [...best, ...pairsIn(works, lesson)]
      .sort((x, y) => Math.sign(x.a) - Math.sign(y.a) || y.score - x.score || x.a - y.a || x.b - y.b)
      .filter(({ a, b }) => !seen.has(a * works.length + b) && seen.add(a * works.length + b))
      .filter(({ a, hasCopy }) => a === 0 || hasCopy || ++others <= most);
  }
  return best;
}
